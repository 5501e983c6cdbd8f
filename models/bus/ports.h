// The port types of the models. Every port may be left unbound.
#pragma once

#include <memory>
#include <string>
#include <systemc>
#include <typeindex>
#include <vector>

#include "lcdvp/bus/pins.h"

namespace lcdvp {

template <class Interface>
using OptionalPort = sc_core::sc_port<Interface, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

using LogicIn = sc_core::sc_in<sc_dt::sc_logic>;
using LogicOut = OptionalPort<sc_core::sc_signal_inout_if<sc_dt::sc_logic>>;
using VoltageIn = OptionalPort<sc_core::sc_signal_in_if<double>>;
using VoltageOut = OptionalPort<sc_core::sc_signal_inout_if<double>>;

/// A tri-state pin. A plain sc_signal refuses a second port that could write, even if it never does, so this one
/// registers as an input. The kernel still checks who does write.
class LogicInOut : public sc_core::sc_inout<sc_dt::sc_logic> {
 public:
  using sc_inout::sc_inout;
  using sc_inout::operator=;

  [[nodiscard]] std::type_index get_interface_type() const override { return typeid(in_if_type); }
};

inline sc_dt::sc_logic to_logic(bool high) { return sc_dt::sc_logic(high ? sc_dt::Log_1 : sc_dt::Log_0); }

template <class Port>
bool is_high(const Port& port) {
  return port->read().value() == sc_dt::Log_1;
}

template <class Interface>
bool is_bound(const OptionalPort<Interface>& port) {
  return port.size() > 0;
}

template <class Interface>
bool any_bound(const sc_core::sc_vector<OptionalPort<Interface>>& ports) {
  for (const auto& port : ports) {
    if (is_bound(port)) return true;
  }
  return false;
}

template <class Port, class Value>
void write_if_bound(Port& port, const Value& value) {
  if (is_bound(port)) port->write(value);
}

inline double read_or(const VoltageIn& port, double fallback) { return is_bound(port) ? port->read() : fallback; }

/// Adds the level of one wire to a pin word.
inline void add_level(Pins& pins, PinMask pin, const sc_dt::sc_logic& level) {
  const sc_dt::sc_logic_value_t value = level.value();
  // Without branches, which data bits would defeat.
  pins.high |= pin * static_cast<PinMask>(value == sc_dt::Log_1);
  pins.unknown |= pin * static_cast<PinMask>(value == sc_dt::Log_X);
  pins.driven |= pin * static_cast<PinMask>(value != sc_dt::Log_Z);
}

/// What a driver writes to one wire. A pull-up is Z: whoever reads the wire applies it.
inline sc_dt::sc_logic driven_level(const Pins& pins, PinMask pin) {
  if ((pins.unknown & pin) != 0) return sc_dt::sc_logic(sc_dt::Log_X);
  return (pins.driven & pin) != 0 ? to_logic((pins.high & pin) != 0) : sc_dt::sc_logic(sc_dt::Log_Z);
}

/// Fixed levels for pins that are strapped or left open.
class Straps {
 public:
  /// `level` is '0', '1' or 'Z'.
  template <class Port>
  void tie(Port& port, char level) {
    signals_.push_back(std::make_unique<Signal>(sc_core::sc_gen_unique_name("strap"), sc_dt::sc_logic(level)));
    port.bind(*signals_.back());
  }

  /// For before_end_of_elaboration(): ties a port that the user has left unbound.
  template <class Port>
  void tie_if_unbound(Port& port, char level) {
    if (port.bind_count() == 0) tie(port, level);
  }

  /// After elaboration: whether the port leads to a signal of the user's, through any number of parent ports.
  static bool is_live(const sc_core::sc_port_base& port) {
    return dynamic_cast<const Signal*>(port.get_interface()) == nullptr;
  }

 private:
  struct Signal : sc_core::sc_signal<sc_dt::sc_logic, sc_core::SC_UNCHECKED_WRITERS> {
    using sc_signal::sc_signal;
  };

  std::vector<std::unique_ptr<Signal>> signals_;
};

}  // namespace lcdvp
