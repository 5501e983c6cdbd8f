find_package(GTest REQUIRED)
find_package(PkgConfig REQUIRED)
include(GoogleTest)

# Tests are compiled without optimisation, which halves the time that they take to build.
string(APPEND CMAKE_CXX_FLAGS_RELEASE " -O0")

add_subdirectory(unit)
add_subdirectory(system)
add_subdirectory(bench)
add_subdirectory(fuzz)

# scripts/test-package builds the examples against the installed package. This only lists them for clang-tidy.
file(GLOB examples CONFIGURE_DEPENDS examples/*.cpp)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples})
target_link_libraries(examples PRIVATE lcdvp::mcu lcdvp::output lcdvp::matchers)
