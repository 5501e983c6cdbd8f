#include "run/wiring.h"

#include <vector>

#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

PinMask find_pin(std::string_view typed) {
  static const std::map<std::string, std::string> kAliases{{"en", "e"},  {"enable", "e"}, {"e1", "e"},
                                                           {"di", "rs"}, {"rst", "rstb"}, {"reset", "rstb"}};
  std::string name = squeeze(typed);
  if (name.size() == 2 && name[0] == 'd' && name[1] >= '0' && name[1] <= '7') name.insert(1, "b");
  if (const auto alias = kAliases.find(name); alias != kAliases.end()) name = alias->second;
  for (std::size_t number = 0; number < pin::kCount; ++number) {
    if (name == pin::kNames[number]) return pin::bit(number);
  }
  return 0;
}

}  // namespace

std::vector<std::size_t> in_reading_order(PinMask pins) {
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < pin::kCount; ++i) {
    const std::size_t number = (i + 8) % pin::kCount;
    if ((pins & pin::bit(number)) != 0) numbers.push_back(number);
  }
  return numbers;
}

void add_wires(Wiring& wiring, std::string_view text, const Connector& connector) {
  for (const std::string& wire : split(text, ",;")) {
    const std::size_t equals = wire.find('=');
    const std::string_view source = equals == std::string::npos ? "" : trim(std::string_view(wire).substr(equals + 1));
    if (source.empty() || source.find('=') != std::string_view::npos) {
      throw Error("'{}' is not one pin=source; separate them with commas, as in rs=PB4,e=PB3", excerpt(wire));
    }
    const std::string_view typed = trim(std::string_view(wire).substr(0, equals));
    const PinMask display_pin = find_pin(typed) & connector.pins;
    if (display_pin == 0) {
      throw Error("this display has no pin '{}'; choose from {}", excerpt(typed), wire_names(connector.pins, "or"));
    }
    if (const auto [known, is_new] = wiring.emplace(display_pin, source); !is_new) {
      throw Error("{} is wired twice, to {} and to {}", wire_names(display_pin, ""), excerpt(known->second),
                  excerpt(source));
    }
  }
}

PinMask named_pins(std::string_view text) {
  PinMask pins = 0;
  for (const std::string& wire : split(text, ",;")) pins |= find_pin(wire.substr(0, wire.find('=')));
  return pins;
}

PinMask wired_pins(const Wiring& wiring) {
  PinMask pins = 0;
  for (const auto& wire : wiring) pins |= wire.first;
  return pins;
}

Pins tied_pins(const Wiring& wiring, const Connector& connector) {
  const PinMask by_default = (pin::kRw | pin::kRstb) & connector.pins & ~wired_pins(wiring);
  Pins tied{by_default & pin::kRstb, by_default};
  for (const auto& [display_pin, source] : wiring) {
    if (source == "0" || source == "1") tied = tied.with(display_pin, {source == "1" ? display_pin : 0, display_pin});
  }
  return tied;
}

std::string wiring_text(const Wiring& wiring) {
  std::string text;
  for (const std::size_t number : in_reading_order(wired_pins(wiring))) {
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", pin::kNames[number], wiring.at(pin::bit(number)));
  }
  return text;
}

std::string wire_names(PinMask pins, const char* last) {
  std::vector<std::string> names;
  for (const std::size_t number : in_reading_order(pins)) names.emplace_back(pin::kNames[number]);
  return list_of(names, last);
}

}  // namespace lcdvp
