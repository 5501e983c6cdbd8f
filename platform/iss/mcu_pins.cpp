#include "iss/mcu_pins.h"

#include <vector>

#include "support/error.h"
#include "support/text.h"

namespace lcdvp {

std::string McuPin::name() const { return fmt::format("P{}{}", static_cast<char>('A' + port), bit); }

McuPin parse_mcu_pin(const std::string& typed, const std::string& mcu, const lcdvp_iss_info& info) {
  const std::string name = upper(squeeze(typed));
  std::vector<std::string> ranges;
  for (unsigned port = 0; port < LCDVP_ISS_PORTS; ++port) {
    unsigned bit = 0;
    for (; (info.port_pins[port] >> bit) != 0; ++bit) {
      if (name == McuPin{port, bit}.name()) return {port, bit};
    }
    if (bit > 0) ranges.push_back(fmt::format("{}..{}", McuPin{port, 0}.name(), bit - 1));
  }
  if (starts_with(mcu, "atmega328") || starts_with(mcu, "atmega168")) {
    for (unsigned number = 0; number < 14; ++number) {
      if (name == fmt::format("D{}", number)) return number < 8 ? McuPin{3, number} : McuPin{1, number - 8};
      if (name == fmt::format("A{}", number) && number < 6) return {2, number};
    }
    ranges.emplace_back("the Arduino Uno's D0..D13 and A0..A5");
  }
  throw Error("the {} has no pin '{}'; choose from {}", mcu, excerpt(typed), list_of(ranges));
}

}  // namespace lcdvp
