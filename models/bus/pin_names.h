// What people call a display's pins, in a wiring and on a capture's channels.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lcdvp/bus/pins.h"

namespace lcdvp {

/// Lower-case letters and digits only: "R/W" and "r_w" are both "rw".
std::string squeeze(std::string_view text);

/// Bit numbers, control pins first.
std::vector<std::size_t> in_reading_order(PinMask pins);

struct PinMatch {
  PinMask pin = 0;
  int rank = 0;  ///< From 3 for the datasheet's name down to 1 for one that other things have too.
};

/// Whatever the case and the punctuation. The pin is 0 if the name is none's.
PinMatch match_display_pin(std::string_view name);

}  // namespace lcdvp
