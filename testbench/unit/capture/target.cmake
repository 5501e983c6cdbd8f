pkg_check_modules(LCDVP_ZIP REQUIRED IMPORTED_TARGET libzip)
target_link_libraries(test_${folder} PRIVATE lcdvp_platform PkgConfig::LCDVP_ZIP)
