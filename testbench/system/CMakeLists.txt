# Tests that use the executable as its users do.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(GIF REQUIRED)
find_package(fmt REQUIRED)
add_executable(test_system ${sources})
target_link_libraries(test_system PRIVATE GTest::gmock_main nlohmann_json::nlohmann_json PNG::PNG GIF::GIF util fmt::fmt)
target_compile_definitions(test_system PRIVATE LCDVP_BUILD_DIR="${PROJECT_BINARY_DIR}"
                           LCDVP_SOURCE_DIR="${PROJECT_SOURCE_DIR}" LCDVP_REFERENCE_DIR="${LCDVP_REFERENCE_DIR}")
lcdvp_target_defaults(test_system PRECOMPILE <gmock/gmock.h> <nlohmann/json.hpp> <filesystem>)
lcdvp_compile_by_folder(test_system)
gtest_discover_tests(test_system TEST_PREFIX system. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
                     PROPERTIES LABELS system TIMEOUT 300)

file(GLOB_RECURSE scenarios CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/scenarios scenarios/*.lcd)
foreach(scenario IN LISTS scenarios)
  string(REGEX REPLACE "\\.lcd$" "" name ${scenario})
  foreach(link signals tlm direct)
    add_test(NAME scenario.${name}/${link} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/scenarios
             COMMAND lcdvp test ${scenario} --link ${link} --timeout 200s)
    set_tests_properties(scenario.${name}/${link} PROPERTIES LABELS system)
  endforeach()
endforeach()
