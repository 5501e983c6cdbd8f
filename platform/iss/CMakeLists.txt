# Each simulator is GPL, and so a module of its own, lcdvp-iss-<name>.so. One whose library is missing is left out.
function(lcdvp_add_iss name library)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(lcdvp_iss_${name} MODULE ${sources})
  target_include_directories(lcdvp_iss_${name} PRIVATE ..)
  target_link_libraries(lcdvp_iss_${name} PRIVATE ${library})
  set_target_properties(lcdvp_iss_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME lcdvp-iss-${name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} CXX_VISIBILITY_PRESET hidden)
  lcdvp_target_defaults(lcdvp_iss_${name})
endfunction()

pkg_check_modules(LCDVP_SIMAVR IMPORTED_TARGET simavr)
if(LCDVP_SIMAVR_FOUND)
  lcdvp_add_iss(avr PkgConfig::LCDVP_SIMAVR)
endif()

pkg_check_modules(LCDVP_UNICORN IMPORTED_TARGET unicorn>=2)
if(LCDVP_UNICORN_FOUND)
  lcdvp_add_iss(stm32 PkgConfig::LCDVP_UNICORN)
endif()
