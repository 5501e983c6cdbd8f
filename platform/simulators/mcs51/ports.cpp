#include "simulators/mcs51/ports.h"
#include <utility>

namespace lcdvp::mcs51 {

int Ports::port_at(Byte address) const {
  for (std::size_t port = 0; port < ports_.size(); ++port) {
    const PortTable& table = system_.part.ports[port];
    if (address == table.latch || (table.mode != 0 && (address == table.mode || address == table.mode + 1)))
      return static_cast<int>(port);
  }
  return -1;
}

void Ports::reset() {
  constexpr Byte kAllButUart = 0xFC;
  for (std::size_t port = 0; port < ports_.size(); ++port) {
    const PortTable& table = system_.part.ports[port];
    system_[table.latch] = 0xFF;
    if (system_.part.starts_as_inputs) system_[table.mode] = port == 3 ? kAllButUart : 0xFF;
    ports_[port].is_told = false;
  }
}

// PxM1 and PxM0 make a pin quasi-bidirectional (00), push-pull (01), an input (10) or open drain (11).
void Ports::refresh(unsigned port, const lcdvp_stamp& stamp) {
  const PortTable& table = system_.part.ports[port];
  Port& own = ports_[port];
  const Byte latch = system_[table.latch];
  const bool is_open = port == 0 && system_.part.p0_is_open_drain && !p0_has_pull_ups_;
  const Byte without_pull_up = table.mode != 0 ? system_[table.mode] : is_open ? 0xFF : 0;
  const Byte strong = table.mode != 0 ? system_[table.mode + 1] : is_open ? 0xFF : 0;
  const Byte driven = (~latch & (~without_pull_up | strong)) | (strong & ~without_pull_up);
  const Byte high = latch & ~without_pull_up;
  own.pulsed |= own.high & driven & ~high;
  Byte changed = (std::exchange(own.driven, driven) ^ driven) | (std::exchange(own.high, high) ^ high);
  if (!std::exchange(own.is_told, true)) changed = 0xFF;
  if (changed != 0 && own.use.traced != 0)
    system_.host.pins_traced(system_.host.context, stamp.time_ps, port, driven, high);
  if ((changed & own.use.watched) != 0) system_.host.pins_changed(system_.host.context, &stamp, port, driven, high);
  find_levels(port);
}

// An open pin reads 1.
void Ports::find_levels(unsigned port) {
  Port& own = ports_[port];
  const Byte levels = (own.driven & own.high) | (~own.driven & (~own.held | own.held_high));
  if (levels != own.levels) before_change(port, levels ^ own.levels);
  own.levels = levels;
}

// The pins are read in the fifth of the last cycle's six states.
Byte Ports::sample(unsigned port, Byte mask) {
  const Port& own = ports_[port];
  const Byte asked = mask & own.use.watched & ~own.driven;
  if (asked == 0) return own.levels;
  const lcdvp_stamp stamp = system_.stamp(system_.clock - (system_.part.fast != nullptr ? 0 : 3));
  return (system_.host.pins_sampled(system_.host.context, &stamp, port, asked, own.levels) & asked) |
         (own.levels & ~asked);
}

// The pins are high from the moment that power comes.
void Ports::use(unsigned port, const lcdvp_port_use& use) {
  if (port >= ports_.size()) return;
  ports_[port].use = use;
  ports_[port].is_told = false;
  refresh(port, {0, 0, 0});
}

void Ports::set_input(unsigned port, unsigned bit, int level) {
  Port& own = ports_[port];
  own.held = level < 0 ? own.held & ~(1U << bit) : own.held | 1U << bit;
  own.held_high = level > 0 ? own.held_high | 1U << bit : own.held_high & ~(1U << bit);
  find_levels(port);
}

}  // namespace lcdvp::mcs51
