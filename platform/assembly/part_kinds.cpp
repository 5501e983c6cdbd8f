#include "assembly/part_kinds.h"

#include <algorithm>

#include "lcdvp/parts/pcf8574.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

template <class Kind, class... Arguments>
PartKind::Maker maker(Arguments... arguments) {
  return [=] { return std::make_unique<Kind>(arguments...); };
}

}  // namespace

const std::vector<PartKind>& part_kinds() {
  static const std::vector<PartKind> kKinds{
      {"pcf8574", "I2C port expander: address (0x27); pins p0..p7",
       [](PartKeys& keys) { return maker<Pcf8574>(keys.take<std::uint8_t>("address", 0x27, parse_pcf8574_address)); }},
  };
  return kKinds;
}

std::uint8_t parse_pcf8574_address(const std::string& text) {
  const auto address = static_cast<std::uint8_t>(parse_number(text, 0, 0xFF));
  if (Pcf8574::is_address(address)) return address;
  const bool shifted = Pcf8574::is_address(address >> 1);
  throw Error("a PCF8574 answers at 0x20 to 0x27, and a PCF8574A at 0x38 to 0x3F{}",
              shifted ? fmt::format("; {} is {} with its R/W bit", to_hex(address), to_hex(address >> 1)) : "");
}

std::optional<std::string> PartKeys::take_text(const char* key) {
  known_.emplace_back(key);
  const auto is_it = [key](const auto& pair) { return squeeze(pair.first) == squeeze(key); };
  const auto found = std::find_if(pairs_.begin(), pairs_.end(), is_it);
  if (found == pairs_.end()) return std::nullopt;
  std::string text = found->second;
  pairs_.erase(found);
  if (std::any_of(pairs_.begin(), pairs_.end(), is_it)) throw Error("{} is given twice", key);
  return text;
}

PartSpec read_part(const std::string& name, const PartKind& kind, PartKeys keys, const std::string& line) {
  PartSpec spec{name, kind.read(keys)};
  spec.where = line;
  const std::unique_ptr<Part> part = spec.make();
  spec.on_i2c = dynamic_cast<I2cPart*>(part.get()) != nullptr;
  for (const auto& [key, source] : keys.rest()) {
    const PinMask own = part->find_pin(key);
    const PinMask bus_line = spec.on_i2c ? match_display_pin(key).pin & kI2cPins : 0;
    if (own == 0 && bus_line == 0) {
      std::vector<std::string> choices = keys.known();
      if (spec.on_i2c) choices.insert(choices.end(), {"scl", "sda"});
      for (const std::string& pin_name : pin_names(*part)) choices.push_back(pin_name);
      throw Error("a {} has no key or pin '{}'; choose from {}", kind.name, excerpt(key), list_of(choices));
    }
    if (!(own != 0 ? spec.wiring : spec.i2c_wiring).emplace(own != 0 ? own : bus_line, Wire{source, line}).second)
      throw Error("{} is wired twice", key);
  }
  if (spec.i2c_wiring.size() == 1) throw Error("name both scl and sda, or neither");
  return spec;
}

}  // namespace lcdvp
