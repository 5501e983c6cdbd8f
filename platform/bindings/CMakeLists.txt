# liblcdvp.so, and the Python and Verilog layers over it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(lcdvp_c SHARED ${sources})
add_library(lcdvp::c ALIAS lcdvp_c)
target_link_libraries(lcdvp_c PRIVATE lcdvp_platform)
target_link_options(lcdvp_c PRIVATE -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map -Wl,--as-needed)
configure_file(lcdvp.h ${CMAKE_CURRENT_BINARY_DIR}/include/lcdvp/lcdvp.h COPYONLY)
target_include_directories(lcdvp_c INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
set_target_properties(lcdvp_c PROPERTIES
  OUTPUT_NAME lcdvp SOVERSION 0 EXPORT_NAME c LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
lcdvp_target_defaults(lcdvp_c PRECOMPILE <systemc> <tlm> <fmt/format.h>)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
file(GLOB packages python/*)
foreach(package IN LISTS packages)
  get_filename_component(name ${package} NAME)
  file(CREATE_LINK ${package} ${PROJECT_BINARY_DIR}/python/${name} SYMBOLIC)
endforeach()

find_path(LCDVP_VPI_INCLUDE vpi_user.h PATH_SUFFIXES iverilog)
if(LCDVP_VPI_INCLUDE)
  add_library(lcdvp_vpi MODULE verilog/vpi.cpp)
  target_include_directories(lcdvp_vpi PRIVATE ..)
  target_include_directories(lcdvp_vpi SYSTEM PRIVATE ${LCDVP_VPI_INCLUDE})
  target_link_libraries(lcdvp_vpi PRIVATE lcdvp_c)
  set_target_properties(lcdvp_vpi PROPERTIES
    PREFIX "" OUTPUT_NAME lcdvp SUFFIX .vpi LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH $ORIGIN/..)
  lcdvp_target_defaults(lcdvp_vpi)
endif()
