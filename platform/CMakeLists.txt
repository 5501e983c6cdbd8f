# The executable, and the instruction-set simulators that it loads at run time.
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(LCDVP_LIBRARIES REQUIRED IMPORTED_TARGET libelf libdw libzip)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
add_library(lcdvp_platform STATIC ${sources})
target_include_directories(lcdvp_platform PUBLIC .)
target_link_libraries(lcdvp_platform
  PUBLIC lcdvp::models fmt::fmt
  PRIVATE Boost::program_options nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB PkgConfig::LCDVP_LIBRARIES
          ${CMAKE_DL_LIBS})
target_compile_definitions(lcdvp_platform PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
lcdvp_target_defaults(lcdvp_platform PRECOMPILE <systemc> <tlm> <chrono> <filesystem> <variant> <fmt/format.h>)

add_executable(lcdvp cli/main.cpp)
target_link_libraries(lcdvp PRIVATE lcdvp_platform)
target_compile_definitions(lcdvp PRIVATE LCDVP_VERSION="${PROJECT_VERSION}")
set_target_properties(lcdvp PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
lcdvp_target_defaults(lcdvp)

add_subdirectory(iss)
