#include "lcdvp/circuit/link_parts.h"

#include "lcdvp/bus/pin_names.h"

namespace lcdvp {
namespace {

std::vector<Part::PinName> display_pin_names() {
  std::vector<Part::PinName> names(pin::kCount);
  for (std::size_t number = 0; number < pin::kCount; ++number) names[number].name = pin::kNames[number];
  return names;
}

}  // namespace

DisplayPins::DisplayPins() : Part("display", display_pin_names()) {}

PinMask DisplayPins::find_pin(std::string_view name) const { return match_display_pin(name).pin; }

void LinkedPart::start(const HostTraits& host) {
  if (ChipBus* chips = link_.find_chips()) chips->set_host(host);
}

void LinkedPart::power_cycle(Time at, Time back) {
  if (ChipBus* chips = link_.find_chips()) chips->power_cycle(at, back, true);
}

void LinkPort::reset_host(Time at, const Pins& pins) {
  circuit().reset_host(at);
  drive(at, pins, 0);
}

}  // namespace lcdvp
