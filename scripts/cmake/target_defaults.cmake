# lcdvp_target_defaults(<target> [PRECOMPILE <header>...]): the project's warnings, and headers to precompile.
function(lcdvp_target_defaults target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" PRECOMPILE)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${LCDVP_WARNINGS_AS_ERRORS}>:-Werror>)
  if(arg_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE ${arg_PRECOMPILE})
  endif()
endfunction()
