// The RCC of each series.
#pragma once

#include "simulators/cortex_m/series.h"

namespace lcdvp::cortex_m {

ClockTree clocks_f0();
ClockTree clocks_f1();
ClockTree clocks_f3();
ClockTree clocks_f4();
ClockTree clocks_g0();
ClockTree clocks_g4();
ClockTree clocks_l4();

}  // namespace lcdvp::cortex_m
