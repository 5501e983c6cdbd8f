// Where simavr's timers, interrupt flags and ADC differ from the datasheets in ways that common firmware meets.
#pragma once

#include "simulators/avr/simavr.h"

namespace lcdvp::avr {

void correct_peripherals(avr_t* avr, Hooks& hooks);

}  // namespace lcdvp::avr
