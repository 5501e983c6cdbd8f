# The library without installing it. It needs nothing but SystemC.
#   cmake -S . -B build -DLCDVP_GIT_URL=URL && cmake --build build && build/chip_on_signals
cmake_minimum_required(VERSION 3.22)
project(lcdvp_fetch_example LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(LCDVP_GIT_URL "" CACHE STRING "Where lcdvp's repository is")
set(LCDVP_GIT_TAG main CACHE STRING "The branch, tag or commit to build")

# For a copy in your own tree, add_subdirectory(lcdvp) does the same.
include(FetchContent)
FetchContent_Declare(lcdvp GIT_REPOSITORY ${LCDVP_GIT_URL} GIT_TAG ${LCDVP_GIT_TAG})
FetchContent_MakeAvailable(lcdvp)

add_executable(chip_on_signals ../chip_on_signals.cpp)
target_link_libraries(chip_on_signals PRIVATE lcdvp::models)
