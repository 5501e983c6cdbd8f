# 8051 firmware for the tests, as firmware/mcs51_<name>.ihx, with SDCC's debug file beside it.
find_program(LCDVP_SDCC sdcc REQUIRED)
find_program(LCDVP_SDAS sdas8051 REQUIRED)
find_program(LCDVP_SDLD sdld REQUIRED)

file(GLOB programs CONFIGURE_DEPENDS mcs51/*.asm)
foreach(program IN LISTS programs)
  get_filename_component(name ${program} NAME_WE)
  add_custom_command(OUTPUT ${out}/mcs51_${name}.ihx DEPENDS ${program} ${CMAKE_CURRENT_LIST_DIR}/common.inc VERBATIM
    COMMAND ${LCDVP_SDAS} -I${CMAKE_CURRENT_LIST_DIR} -o ${name}.rel ${program}
    COMMAND ${LCDVP_SDLD} -n -i ${out}/mcs51_${name}.ihx ${name}.rel)
  list(APPEND images ${out}/mcs51_${name}.ihx)
endforeach()

# mcs51_firmware(<name> <source> [<flag>...])
macro(mcs51_firmware name source)
  add_custom_command(OUTPUT ${out}/mcs51_${name}.ihx DEPENDS mcs51/${source} VERBATIM
    COMMAND ${LCDVP_SDCC} --debug --Werror ${ARGN} ${CMAKE_CURRENT_LIST_DIR}/${source} -o ${out}/mcs51_${name}.ihx)
  list(APPEND images ${out}/mcs51_${name}.ihx)
endmacro()

mcs51_firmware(counter counter.c)
mcs51_firmware(without_ones counter.c -DWITHOUT_ONES)
mcs51_firmware(on_bus on_bus.c)
