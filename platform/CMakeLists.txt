# The executable, and the instruction-set simulators that it loads at run time.
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(LCDVP_LIBRARIES REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(LCDVP_ELF REQUIRED IMPORTED_TARGET libelf libdw)

add_subdirectory(simulators)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
add_library(lcdvp_platform STATIC ${sources})
# The public headers of mcu/ and output/ are included as <lcdvp/mcu/mcu.h>.
set(public_include ${CMAKE_CURRENT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${public_include}/lcdvp)
foreach(folder mcu output)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${public_include}/lcdvp/${folder} SYMBOLIC)
endforeach()
target_include_directories(lcdvp_platform PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/.> $<BUILD_INTERFACE:${public_include}>)
# The archive is installed for the two targets below, whose users need only the libraries that their part uses.
target_link_libraries(lcdvp_platform PUBLIC lcdvp::models fmt::fmt PRIVATE ${CMAKE_DL_LIBS})
foreach(library PNG::PNG PkgConfig::LCDVP_ELF)
  target_link_libraries(lcdvp_platform PRIVATE $<TARGET_NAME_IF_EXISTS:${library}>)
endforeach()
foreach(library Boost::program_options nlohmann_json::nlohmann_json ZLIB::ZLIB PkgConfig::LCDVP_LIBRARIES)
  target_link_libraries(lcdvp_platform PRIVATE $<BUILD_INTERFACE:${library}>)
endforeach()
target_compile_definitions(lcdvp_platform PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES "LCDVP_SIMULATORS=${LCDVP_SIMULATORS}"
                           PUBLIC $<BUILD_INTERFACE:LCDVP_ISS_FOLDER="${PROJECT_BINARY_DIR}">)
lcdvp_target_defaults(lcdvp_platform PRECOMPILE <systemc> <tlm> <chrono> <filesystem> <variant> <fmt/format.h>)

add_executable(lcdvp cli/main.cpp)
target_link_libraries(lcdvp PRIVATE lcdvp_platform)
target_compile_definitions(lcdvp PRIVATE LCDVP_VERSION="${PROJECT_VERSION}")
set_target_properties(lcdvp PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
lcdvp_target_defaults(lcdvp)

# Firmware as a module of a user's own platform, and the reports and traces for a board there.
add_library(lcdvp_mcu INTERFACE)
target_link_libraries(lcdvp_mcu INTERFACE lcdvp_platform PkgConfig::LCDVP_ELF)
target_compile_definitions(lcdvp_mcu INTERFACE
                           $<INSTALL_INTERFACE:LCDVP_ISS_FOLDER="$<INSTALL_PREFIX>/${LCDVP_ISS_INSTALL_DIR}">)
add_library(lcdvp_output INTERFACE)
target_link_libraries(lcdvp_output INTERFACE lcdvp_platform PNG::PNG)
foreach(name mcu output)
  add_library(lcdvp::${name} ALIAS lcdvp_${name})
  set_target_properties(lcdvp_${name} PROPERTIES EXPORT_NAME ${name})
endforeach()
