// What each of the display's pins is connected to: an MCU's pin, a capture's channel, or a level.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "lcdvp/bus/pins.h"

namespace lcdvp {

using Wiring = std::map<PinMask, std::string>;

/// The pins that a host can be wired to.
struct Connector {
  PinMask pins;
  PinMask required;
  PinMask data;  ///< The data lines without which it cannot work.
};

/// Bit numbers, control pins first.
std::vector<std::size_t> in_reading_order(PinMask pins);

/// Adds "pin=source,...". Throws an Error for a pin that the connector lacks, or that is wired twice.
void add_wires(Wiring& wiring, std::string_view text, const Connector& connector);

/// The display's pins that "pin=source,..." names. Mistakes are left for add_wires() to report.
PinMask named_pins(std::string_view text);

PinMask wired_pins(const Wiring& wiring);

/// The pins that are wired to 0 or 1, and R/W and RSTB where they are not wired at all.
Pins tied_pins(const Wiring& wiring, const Connector& connector);

/// "rs=PB4, e=PB3, ...", control pins first.
std::string wiring_text(const Wiring& wiring);

/// "rs, e and db4", as --wire names them.
std::string wire_names(PinMask pins, const char* last);

}  // namespace lcdvp
