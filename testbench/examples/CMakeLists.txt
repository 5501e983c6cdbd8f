# The examples, as a project of their own that uses the installed package:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && ctest --test-dir build -V
cmake_minimum_required(VERSION 3.22)
project(lcdvp_examples LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
find_package(lcdvp 0.1 REQUIRED COMPONENTS matchers OPTIONAL_COMPONENTS mcu output)
enable_testing()

add_executable(chip_on_signals chip_on_signals.cpp)
target_link_libraries(chip_on_signals PRIVATE lcdvp::models)
add_test(NAME chip_on_signals COMMAND chip_on_signals)

add_executable(board_on_tlm board_on_tlm.cpp)
target_link_libraries(board_on_tlm PRIVATE lcdvp::models)
add_test(NAME board_on_tlm COMMAND board_on_tlm)

add_executable(driver_test driver_test.cpp)
target_link_libraries(driver_test PRIVATE lcdvp::matchers)
add_test(NAME driver_test COMMAND driver_test)

if(lcdvp_mcu_FOUND)
  add_executable(firmware_on_own_board firmware_on_own_board.cpp)
  target_link_libraries(firmware_on_own_board PRIVATE lcdvp::mcu)
  add_test(NAME firmware_on_own_board COMMAND firmware_on_own_board ${lcdvp_FIRMWARE_DIR}/hello.elf)
endif()

if(lcdvp_mcu_FOUND AND lcdvp_output_FOUND)
  add_executable(mcu_in_platform mcu_in_platform.cpp)
  target_link_libraries(mcu_in_platform PRIVATE lcdvp::mcu lcdvp::output)
  add_test(NAME mcu_in_platform COMMAND mcu_in_platform ${lcdvp_FIRMWARE_DIR}/hello.elf)
endif()

find_package(verilator QUIET)
if(verilator_FOUND)
  add_executable(verilog_driver verilog/main.cpp)
  verilate(verilog_driver SYSTEMC SOURCES verilog/lcd_driver.v VERILATOR_ARGS -Wall)
  target_link_libraries(verilog_driver PRIVATE lcdvp::models)
  add_test(NAME verilog_driver COMMAND verilog_driver)
  add_test(NAME verilog_driver_hasty COMMAND verilog_driver --hasty)
  set_tests_properties(verilog_driver_hasty PROPERTIES PASS_REGULAR_EXPRESSION "error busy .* Clear Display")
endif()
