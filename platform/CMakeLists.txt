# The executable, and the instruction-set simulators that it loads at run time.
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(LCDVP_LIBRARIES REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(LCDVP_ELF REQUIRED IMPORTED_TARGET libelf libdw)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/(cli/main|mcu/[^/]*)\\.cpp$")
add_library(lcdvp_platform STATIC ${sources})
target_include_directories(lcdvp_platform PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/.>)
# The archive is installed for lcdvp::mcu, which takes nothing from it that needs these.
set(executable_only Boost::program_options nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB PkgConfig::LCDVP_LIBRARIES)
target_link_libraries(lcdvp_platform PUBLIC lcdvp::models fmt::fmt PRIVATE PkgConfig::LCDVP_ELF ${CMAKE_DL_LIBS})
foreach(library IN LISTS executable_only)
  target_link_libraries(lcdvp_platform PRIVATE $<BUILD_INTERFACE:${library}>)
endforeach()
target_compile_definitions(lcdvp_platform PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
lcdvp_target_defaults(lcdvp_platform PRECOMPILE <systemc> <tlm> <chrono> <filesystem> <variant> <fmt/format.h>)

add_executable(lcdvp cli/main.cpp)
target_link_libraries(lcdvp PRIVATE lcdvp_platform)
target_compile_definitions(lcdvp PRIVATE LCDVP_VERSION="${PROJECT_VERSION}")
set_target_properties(lcdvp PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
lcdvp_target_defaults(lcdvp)

# Firmware as a module of a user's own testbench: <lcdvp/mcu/firmware_host.h>.
add_library(lcdvp_mcu STATIC mcu/firmware_host.cpp)
add_library(lcdvp::mcu ALIAS lcdvp_mcu)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/include/lcdvp)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/mcu ${CMAKE_CURRENT_BINARY_DIR}/include/lcdvp/mcu SYMBOLIC)
target_include_directories(lcdvp_mcu PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
target_link_libraries(lcdvp_mcu PUBLIC lcdvp::models PRIVATE lcdvp_platform)
target_compile_definitions(lcdvp_mcu PUBLIC $<BUILD_INTERFACE:LCDVP_ISS_FOLDER="${PROJECT_BINARY_DIR}">
                           $<INSTALL_INTERFACE:LCDVP_ISS_FOLDER="$<INSTALL_PREFIX>/${LCDVP_ISS_INSTALL_DIR}">)
set_target_properties(lcdvp_mcu PROPERTIES EXPORT_NAME mcu)
lcdvp_target_defaults(lcdvp_mcu)

add_subdirectory(iss)
