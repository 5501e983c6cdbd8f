# scripts/fuzz builds lcdvp_fuzz in a tree of its own. Any other build runs the kept inputs through the same targets.
add_library(fuzz_targets OBJECT circuit_targets.cpp core_target.cpp gdb_target.cpp parser_targets.cpp)
target_link_libraries(fuzz_targets PUBLIC lcdvp_platform)
lcdvp_target_defaults(fuzz_targets)

add_executable(lcdvp_fuzz EXCLUDE_FROM_ALL libfuzzer_entry.cpp)
target_link_libraries(lcdvp_fuzz PRIVATE fuzz_targets)
target_link_options(lcdvp_fuzz PRIVATE -fsanitize=fuzzer)
lcdvp_target_defaults(lcdvp_fuzz)

add_executable(test_fuzz kept_inputs_test.cpp)
target_link_libraries(test_fuzz PRIVATE fuzz_targets unit_support)
target_compile_definitions(test_fuzz PRIVATE LCDVP_FUZZ_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/inputs")
lcdvp_target_defaults(test_fuzz)
add_dependencies(unit_tests test_fuzz)
add_test(NAME fuzz.KeptInputs COMMAND test_fuzz)
set_tests_properties(fuzz.KeptInputs PROPERTIES LABELS unit TIMEOUT 300)
