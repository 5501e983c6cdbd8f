// A datasheet's table of MPU bus timing, at one supply voltage.
#pragma once

#include "lcdvp/rules/margins.h"

namespace lcdvp {

struct StrobeLimits {
  Limit cycle;
  Limit high;
  Limit low;
  Limit address_setup;
  Limit address_hold;
};

struct BusTiming {
  StrobeLimits write;
  Limit data_setup;
  Limit data_hold;
  StrobeLimits read;
  Limit data_delay;  ///< The chip's longest, and so the least that the host must wait.
  Limit read_hold;
};

}  // namespace lcdvp
