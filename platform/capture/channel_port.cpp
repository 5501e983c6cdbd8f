#include "capture/channel_port.h"

#include "support/error.h"

namespace lcdvp {
namespace {

/// The first display's pins, and the usual I2C bus if anything is on that.
ChannelMap map_first_display(const std::vector<Channel>& channels, const CircuitSpec& circuit) {
  const DisplaySpec& display = circuit.displays[0];
  Connector connector = display.connector();
  if (circuit.uses_i2c() || !circuit.usual_i2c.empty()) {
    connector.pins |= kI2cPins;
    connector.required |= kI2cPins;
  }
  Wiring given = circuit.usual_i2c;
  PinMask on_parts = 0;
  for (const auto& [pin, wire] : display.wiring) {
    if (circuit.names_part(wire.source))
      on_parts |= pin;
    else
      given.emplace(pin, wire);
  }
  // Channels beside an expander are not taken for the display's other pins.
  if (on_parts != 0)
    connector = {wired_pins(given) | (connector.required & kI2cPins), connector.required & ~on_parts, 0};
  return map_channels(channels, given, connector);
}

}  // namespace

ChannelWiring wire_channels(const std::vector<Channel>& channels, CircuitSpec& circuit) {
  circuit.displays_are_scopes = true;
  ChannelWiring found{map_first_display(channels, circuit), {}, {}};
  found.pins_by_channel = found.first.pins_by_channel;
  PinMask used = 0;
  for (const PinMask pin : found.pins_by_channel) used |= pin;
  for (const auto& [pin, wire] : found.first.wiring) {
    ((pin & kI2cPins) != 0 ? circuit.usual_i2c : circuit.displays[0].wiring).emplace(pin, wire);
    if ((used & pin) != 0) found.pins_by_name.emplace(wire.source, pin);
  }

  const auto add = [&](const Wiring& wiring) {
    for (const auto& one : wiring) {
      const Wire& wire = one.second;
      if (wire.level() || circuit.names_part(wire.source) || found.pins_by_name.count(wire.source) > 0) continue;
      PinMask& pin = found.pins_by_channel[at_line(
          wire.line, [&] { return find_channel(channels, wire.source, found.first.scope); })];
      if (pin == 0) pin = ~used & (used + 1);
      if (pin == 0) throw Error("more channels are wired than the limit of 32");
      used |= pin;
      found.pins_by_name.emplace(wire.source, pin);
    }
  };
  for (const DisplaySpec& display : circuit.displays) add(display.wiring);
  for (const PartSpec& part : circuit.parts) {
    add(part.wiring);
    add(part.i2c_wiring);
  }
  return found;
}

}  // namespace lcdvp
