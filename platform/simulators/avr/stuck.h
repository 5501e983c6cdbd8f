// Tells whether the firmware can ever get on, by running ahead on a copy of the processor.
#pragma once

#include <string>

#include "simulators/avr/interrupts.h"

namespace lcdvp::avr {

/// Why it is stuck; empty if it is not, or if that cannot be told. `vector` is that of the last interrupt.
std::string why_stuck(System& system, Flash& flash, const Interrupts& interrupts, unsigned vector);

}  // namespace lcdvp::avr
