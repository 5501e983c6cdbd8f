# The executable, and the instruction-set simulators that it loads at run time.
find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(GIF REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(LCDVP_LIBRARIES REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(LCDVP_ELF REQUIRED IMPORTED_TARGET libelf libdw)

add_subdirectory(simulators)
add_subdirectory(program/preload)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$|/platform/bindings/[^/]*$")
file(GLOB boards CONFIGURE_DEPENDS cli/boards/*.board)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${boards})
foreach(board IN LISTS boards)
  get_filename_component(name ${board} NAME_WE)
  file(READ ${board} text)
  string(APPEND BOARDS "{\"${name}\", R\"board(${text})board\"},")
endforeach()
configure_file(cli/built_in_boards.cpp.in built_in_boards.cpp @ONLY)
add_library(lcdvp_platform STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/built_in_boards.cpp)
# The public headers of chips/, mcu/ and output/ are included as <lcdvp/mcu/mcu.h>.
set(public_include ${CMAKE_CURRENT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${public_include}/lcdvp)
foreach(folder chips mcu output)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${public_include}/lcdvp/${folder} SYMBOLIC)
endforeach()
target_include_directories(lcdvp_platform PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/.> $<BUILD_INTERFACE:${public_include}>)
# The archive is installed for the targets below, whose users need only the libraries that their part uses.
target_link_libraries(lcdvp_platform PUBLIC lcdvp::models fmt::fmt PRIVATE ${CMAKE_DL_LIBS})
foreach(library PNG::PNG PkgConfig::LCDVP_ELF)
  target_link_libraries(lcdvp_platform PRIVATE $<TARGET_NAME_IF_EXISTS:${library}>)
endforeach()
foreach(library Boost::program_options nlohmann_json::nlohmann_json GIF::GIF ZLIB::ZLIB PkgConfig::LCDVP_LIBRARIES)
  target_link_libraries(lcdvp_platform PRIVATE $<BUILD_INTERFACE:${library}>)
endforeach()
target_compile_definitions(lcdvp_platform PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES "LCDVP_SIMULATORS=${LCDVP_SIMULATORS}"
                           PUBLIC $<BUILD_INTERFACE:LCDVP_ISS_FOLDER="${PROJECT_BINARY_DIR}">)
# liblcdvp.so takes parts of it.
set_target_properties(lcdvp_platform PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(lcdvp_platform PRIVATE -fno-semantic-interposition)
lcdvp_target_defaults(lcdvp_platform PRECOMPILE <systemc> <tlm> <chrono> <filesystem> <variant> <fmt/format.h>)
# The user of lcdvp::output needs no giflib. The others have local names that a neighbour has too.
lcdvp_compile_by_folder(lcdvp_platform output/gif.cpp output/gtkwave.cpp scenario/condition.cpp scenario/input_steps.cpp
                        scenario/judge.cpp)
lcdvp_optimise_little(lcdvp_platform assembly chips cli debug firmware result stress)

add_subdirectory(bindings)

add_executable(lcdvp cli/main.cpp)
target_link_libraries(lcdvp PRIVATE lcdvp_platform)
target_compile_definitions(lcdvp PRIVATE LCDVP_VERSION="${PROJECT_VERSION}")
set_target_properties(lcdvp PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(lcdvp lcdvp_preload)
lcdvp_target_defaults(lcdvp)

# Firmware as a module of a user's own platform, the reports and traces for a board there, and chip files.
add_library(lcdvp_mcu INTERFACE)
target_link_libraries(lcdvp_mcu INTERFACE lcdvp_platform PkgConfig::LCDVP_ELF)
target_compile_definitions(lcdvp_mcu INTERFACE
                           $<INSTALL_INTERFACE:LCDVP_ISS_FOLDER="$<INSTALL_PREFIX>/${LCDVP_ISS_INSTALL_DIR}">)
add_library(lcdvp_output INTERFACE)
target_link_libraries(lcdvp_output INTERFACE lcdvp_platform PNG::PNG)
add_library(lcdvp_chips INTERFACE)
target_link_libraries(lcdvp_chips INTERFACE lcdvp_platform)
foreach(name chips mcu output)
  add_library(lcdvp::${name} ALIAS lcdvp_${name})
  set_target_properties(lcdvp_${name} PROPERTIES EXPORT_NAME ${name})
endforeach()
