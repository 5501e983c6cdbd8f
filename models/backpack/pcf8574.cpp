#include "lcdvp/backpack/pcf8574.h"

namespace lcdvp {
namespace {

sc_dt::sc_logic open_drain(bool high) { return high ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0; }

}  // namespace

PCF8574::PCF8574(const sc_core::sc_module_name& name, std::uint8_t address)
    : TracedModule(name), core_(address, [this] { return read_pins(); }) {
  set_sink(default_sink_);
  core_.reporter().set_instance(this->name());
  SC_METHOD(on_bus);
  sensitive << scl << sda;
}

void PCF8574::before_end_of_elaboration() {
  straps_.tie_if_unbound(scl, 'Z');
  straps_.tie_if_unbound(sda, 'Z');
  for (LogicInOut& line : p) straps_.tie_if_unbound(line, 'Z');
}

void PCF8574::on_bus() {
  core_.apply(kernel_.now(), scl.read() != sc_dt::SC_LOGIC_0, sda.read() != sc_dt::SC_LOGIC_0);
  sda.write(open_drain(!core_.pulls_sda()));
  const std::uint8_t latch = core_.latch();
  if (std::exchange(driven_latch_, latch) == latch) return;
  for (std::size_t bit = 0; bit < p.size(); ++bit) p[bit].write(open_drain((latch >> bit & 1) != 0));
  on_latch(latch);
}

std::uint8_t PCF8574::read_pins() {
  std::uint8_t levels = 0;
  for (std::size_t bit = 0; bit < p.size(); ++bit) levels |= p[bit].read() != sc_dt::SC_LOGIC_0 ? 1U << bit : 0;
  return levels & core_.latch();
}

Backpack::Backpack(const sc_core::sc_module_name& name, BusModule& display, std::uint8_t address,
                   const BackpackMap& map)
    : PCF8574(name, address), display_(display), map_(map) {
  p(wires_);
  for (std::size_t bit = 0; bit < wires_.size(); ++bit) {
    const PinMask target = map.pins[bit];
    if (target == pin::kRs) display.rs(wires_[bit]);
    if (target == pin::kRw) display.rw(wires_[bit]);
    if (target == pin::kE) display.e(wires_[bit]);
    for (std::size_t line = 0; line < display.db.size(); ++line) {
      if (target == pin::bit(line)) display.db[line](wires_[bit]);
    }
  }
}

void Backpack::on_latch(std::uint8_t latch) {
  display_.bus().report_drive(kernel_.now(), map_.drive(0).driven, map_.drive(latch));
}

std::uint8_t Backpack::read_pins() {
  display_.bus().sample(kernel_.now(), map_.drive(core_.latch()).high);
  return map_.levels(PCF8574::read_pins(), {});
}

}  // namespace lcdvp
