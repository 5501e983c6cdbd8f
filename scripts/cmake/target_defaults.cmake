# lcdvp_target_defaults(<target> [PRECOMPILE <header>...]): the project's warnings, and headers to precompile.
function(lcdvp_target_defaults target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" PRECOMPILE)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${LCDVP_WARNINGS_AS_ERRORS}>:-Werror>)
  if(arg_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE ${arg_PRECOMPILE})
  endif()
endfunction()

# lcdvp_compile_by_folder(<target> [<source that is compiled alone>...]): the files of a folder share most of their
# headers, so as one unit they build sooner, and are inlined into each other.
function(lcdvp_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    string(MAKE_C_IDENTIFIER "${folder}" folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LCDVP_BY_FOLDER} UNITY_BUILD_MODE GROUP)
endfunction()

# lcdvp_optimise_little(<target> <folder>...): for folders that a run hardly spends time in, and a build does.
function(lcdvp_optimise_little target)
  list(TRANSFORM ARGN REPLACE ".+" "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_\\0_cxx.cxx")
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)
  # Newer GCCs then read the headers anew.
  set_target_properties(${target} PROPERTIES PCH_WARN_INVALID OFF)
endfunction()
