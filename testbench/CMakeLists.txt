find_package(GTest REQUIRED)
include(GoogleTest)

# Tests are compiled without optimisation, which halves the time that they take to build.
string(APPEND CMAKE_CXX_FLAGS_RELEASE " -O0")

add_subdirectory(unit)
