#include "lcdvp/bus/chip_bus.h"

#include <algorithm>

namespace lcdvp {

PinRouting& PinRouting::route(PinMask chip_pin, PinMask bus_pin) {
  routes_.push_back({chip_pin, bus_pin});
  rerouted_ |= chip_pin;
  return *this;
}

PinRouting& PinRouting::strap(PinMask chip_pin, bool high) {
  straps_ = straps_.with(chip_pin, {high ? chip_pin : 0, chip_pin});
  rerouted_ |= chip_pin;
  return *this;
}

PinMask PinRouting::source_of(PinMask chip_pin) const {
  for (const Route& route : routes_) {
    if (route.chip_pin == chip_pin) return route.bus_pin;
  }
  return chip_pin & ~rerouted_;
}

void ChipBus::attach(StrobeDecoder& decoder, const PinRouting& routing) {
  only_ = chips_.empty() && routing.is_straight() ? &decoder : nullptr;
  chips_.push_back({&decoder, routing});
}

std::vector<StrobeDecoder*> ChipBus::decoders(std::vector<StrobeDecoder*> others) const {
  for (const auto& chip : chips_) others.push_back(chip.decoder);
  return others;
}

[[gnu::noinline]] void ChipBus::apply_to_all(Time at, const Pins& pins, Origin origin) {
  announce(at, pins);
  for (const Chip& chip : chips_) chip.decoder->apply(at, chip.routing(pins), origin);
}

void ChipBus::set_host(const HostTraits& host) {
  for (const Chip& chip : chips_) chip.decoder->core().set_host(host);
}

void ChipBus::report_drive(Time at, PinMask mask, const Pins& pins, Origin origin) {
  announce(at, pins);
  for (const Chip& chip : chips_) chip.decoder->report_drive(at, chip.routing.select(mask), chip.routing(pins), origin);
}

void ChipBus::reset_host(Time at) {
  announce(at);
  for (const Chip& chip : chips_) chip.decoder->reset_host(at);
}

void ChipBus::power_cycle(Time at, Time back, bool host_too) {
  announce(at);
  for (const Chip& chip : chips_) chip.decoder->power_cycle(at, back, host_too);
}

void ChipBus::glitch(Time at) {
  announce(at);
  for (const Chip& chip : chips_) chip.decoder->glitch(at);
}

void ChipBus::find_in(Time at, const FoundState& state) {
  announce(at);
  for (const Chip& chip : chips_) chip.decoder->core().find_in(state);
}

Pins ChipBus::sample(Time at, PinMask pins, Origin origin) {
  announce(at);
  for (const Chip& chip : chips_) chip.decoder->sample(at, chip.routing.select(pins), origin);
  return output(at).resolved({pull_ups()});
}

void ChipBus::advance(Time now) {
  for (const Chip& chip : chips_) chip.decoder->advance(now);
}

void ChipBus::flush() {
  for (const Chip& chip : chips_) chip.decoder->flush();
}

void ChipBus::look(Time open) {
  for (const Chip& chip : chips_) chip.decoder->look(open);
}

Pins ChipBus::output(Time at) const {
  Pins pins;
  for (const Chip& chip : chips_) pins = pins.resolved(chip.decoder->output(at));
  return pins;
}

Time ChipBus::next_output_change(Time after) const {
  Time next = kNever;
  for (const Chip& chip : chips_) next = std::min(next, chip.decoder->next_output_change(after));
  return next;
}

}  // namespace lcdvp
