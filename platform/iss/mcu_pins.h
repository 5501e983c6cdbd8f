// The names of an MCU's pins.
#pragma once

#include <string>

#include "iss/iss_api.h"

namespace lcdvp {

struct McuPin {
  unsigned port;
  unsigned bit;

  [[nodiscard]] std::string name() const;
  friend bool operator==(const McuPin& a, const McuPin& b) { return a.port == b.port && a.bit == b.bit; }
};

/// "PB4"; on the MCU of an Arduino Uno also "D12" or "A0". Throws an Error that lists the MCU's pins.
McuPin parse_mcu_pin(const std::string& typed, const std::string& mcu, const lcdvp_iss_info& info);

}  // namespace lcdvp
