# The example and test firmware, as firmware/<name>.elf in the build tree.
find_program(LCDVP_AVR_GCC avr-gcc)
find_program(LCDVP_AVR_OBJCOPY avr-objcopy)
if(NOT LCDVP_AVR_GCC AND NOT LCDVP_BUILD_TESTS)
  return()
elseif(NOT LCDVP_AVR_GCC)
  message(FATAL_ERROR "The tests need avr-gcc: install gcc-avr and avr-libc, or set LCDVP_BUILD_TESTS=OFF")
endif()

set(out ${PROJECT_BINARY_DIR}/firmware)
file(MAKE_DIRECTORY ${out})
file(GLOB headers CONFIGURE_DEPENDS avr/*.h)
set(images "")

# lcdvp_avr_firmware(<name> <mcu> <source> [<flag>...])
macro(lcdvp_avr_firmware name mcu source)
  add_custom_command(OUTPUT ${out}/${name}.elf DEPENDS ${source} ${headers} VERBATIM
    COMMAND ${LCDVP_AVR_GCC} -mmcu=${mcu} -DF_CPU=16000000UL -std=gnu11 -Os -gdwarf-4 -Wall -Wextra -Werror ${ARGN}
            ${source} -o ${out}/${name}.elf)
  list(APPEND images ${out}/${name}.elf)
endmacro()

file(GLOB programs CONFIGURE_DEPENDS avr/*.c)
foreach(program IN LISTS programs)
  get_filename_component(name ${program} NAME_WE)
  lcdvp_avr_firmware(${name} atmega328p ${program})
endforeach()

if(LCDVP_BUILD_TESTS)
  set(avr ${CMAKE_CURRENT_SOURCE_DIR}/avr)
  foreach(mcu atmega16 atmega32u4 atmega2560)
    lcdvp_avr_firmware(polling_${mcu} ${mcu} ${avr}/polling.c)
  endforeach()
  lcdvp_avr_firmware(short_clear_no_lines atmega328p ${avr}/short_clear.c -g0)
  lcdvp_avr_firmware(redraw_polling atmega328p ${avr}/redraw.c -DLCD_POLLS=1)
  add_custom_command(OUTPUT ${out}/hello.hex DEPENDS ${out}/hello.elf
                     COMMAND ${LCDVP_AVR_OBJCOPY} -O ihex ${out}/hello.elf ${out}/hello.hex)
  list(APPEND images ${out}/hello.hex)
  include(arduino/sketches.cmake)
  include(mcs51/programs.cmake)
  add_subdirectory(stm32)
endif()
add_custom_target(firmware ALL DEPENDS ${images})
