# Each sketch here, for an Uno, on Debian's Arduino core and its Wire library: firmware/sketch_<name>.elf.
find_path(LCDVP_ARDUINO_DIR cores/arduino/Arduino.h PATHS /usr/share/arduino/hardware/arduino/avr REQUIRED)
set(core ${LCDVP_ARDUINO_DIR}/cores/arduino)
set(wire ${LCDVP_ARDUINO_DIR}/libraries/Wire/src)
set(flags -mmcu=atmega328p -DF_CPU=16000000L -DARDUINO=10807 -Os -gdwarf-4 -ffunction-sections -fdata-sections
          -I${core} -I${LCDVP_ARDUINO_DIR}/variants/standard -I${wire})
set(cxx_flags -std=gnu++11 -fno-exceptions -fno-threadsafe-statics)

set(objects "")
foreach(source ${core}/wiring.c ${core}/wiring_digital.c ${core}/hooks.c ${core}/main.cpp ${core}/Print.cpp
               ${core}/abi.cpp ${wire}/Wire.cpp ${wire}/utility/twi.c)
  get_filename_component(name ${source} NAME)
  set(language "")
  if(name MATCHES "cpp$")
    set(language ${cxx_flags})
  endif()
  add_custom_command(OUTPUT ${name}.o COMMAND ${LCDVP_AVR_GCC} ${flags} ${language} -w -c ${source} -o ${name}.o VERBATIM)
  list(APPEND objects ${CMAKE_CURRENT_BINARY_DIR}/${name}.o)
endforeach()

file(GLOB sketches CONFIGURE_DEPENDS arduino/*.ino)
foreach(sketch IN LISTS sketches)
  get_filename_component(name ${sketch} NAME_WE)
  add_custom_command(OUTPUT ${out}/sketch_${name}.elf DEPENDS ${sketch} ${objects} VERBATIM
    COMMAND ${LCDVP_AVR_GCC} ${flags} ${cxx_flags} -include Arduino.h -x c++ ${sketch} -x none ${objects}
            -Wl,--gc-sections -lm -o ${out}/sketch_${name}.elf)
  list(APPEND images ${out}/sketch_${name}.elf)
endforeach()
