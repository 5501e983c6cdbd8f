target_link_libraries(test_${folder} PRIVATE lcdvp_platform)
