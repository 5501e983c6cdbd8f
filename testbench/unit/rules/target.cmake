target_compile_definitions(test_rules PRIVATE LCDVP_RULES_PAGE="${PROJECT_SOURCE_DIR}/docs/rules.md")
