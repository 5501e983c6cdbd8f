#include "lcdvp/kit/signal_link.h"

namespace lcdvp {

SignalLink::SignalLink(const sc_core::sc_module_name& name, BusModule& display, bool side_interface)
    : sc_module(name), bus_(display.bus()), side_interface_(side_interface) {
  display.db(db_);
  for (const BusModule::Connection& connection : display.connections()) {
    for (std::size_t line = 0; line < controls_.size(); ++line) {
      if (connection.pin == pin::bit(db_.size() + line)) connection.port->bind(controls_[line]);
    }
  }
}

void SignalLink::reach(Time at) {
  if (at > kernel_.now()) sc_core::wait(kernel_.until(at));
}

void SignalLink::drive(Time at, const Pins& pins, Origin origin) {
  reach(at);
  const PinMask changed =
      written_ ? (pins.high ^ written_->high) | (pins.driven ^ written_->driven) | (pins.unknown ^ written_->unknown)
               : ~PinMask{};
  for (std::size_t line = 0; line < pin::kCount; ++line) {
    if ((changed & pin::bit(line)) == 0) continue;
    const sc_dt::sc_logic level = driven_level(pins, pin::bit(line));
    line < db_.size() ? db_[line].write(level) : controls_[line - db_.size()].write(level);
  }
  written_ = pins;
  if (side_interface_) bus_.report_drive(kernel_.now(), ~PinMask{}, pins, origin);
}

Pins SignalLink::sample(Time at, PinMask mask, Origin origin) {
  reach(at);
  // One delta cycle for the chips to see the pins, and one for their answer to reach the wires.
  sc_core::wait(sc_core::SC_ZERO_TIME);
  sc_core::wait(sc_core::SC_ZERO_TIME);
  if (side_interface_) bus_.sample(kernel_.now(), mask, origin);
  Pins pins;
  for (std::size_t line = 0; line < db_.size(); ++line) add_level(pins, pin::bit(line), db_[line].read());
  return pins.resolved({bus_.pull_ups()});
}

void SignalLink::reset_host(Time at, const Pins& pins) {
  reach(at);
  bus_.reset_host(kernel_.now());
  drive(at, pins, 0);
}

}  // namespace lcdvp
