// A copy of the processor that runs ahead, with the peripherals as they stand, or with every flag that may change
// turned over.
#pragma once

#include <algorithm>
#include <set>

#include "simulators/avr/system.h"

namespace lcdvp::avr {

/// Whether a register is neither the processor's own nor a port's.
inline bool is_peripherals(const Part& part, unsigned address) {
  const auto is_its = [address](const PortTable& port) {
    return address == port.input || address - port.direction < 2;
  };
  return (address < Cpu::kRampz || address > Cpu::kSreg) && std::none_of(part.ports.begin(), part.ports.end(), is_its);
}

class DryRun final : private Bus {
 public:
  DryRun(System& system, Flash& flash, const Forecast& forecast, bool flags_come)
      : state(system.state),
        system_(system),
        forecast_(forecast),
        flags_come_(flags_come),
        cpu_(state, flash, *this, system.part.ram_start, nullptr) {}
  DryRun(const DryRun&) = delete;
  DryRun& operator=(const DryRun&) = delete;
  ~DryRun() override = default;

  /// False once it has met something that may let it get on.
  bool run_for(Cycle cycles) {
    state.deadline = state.cycle + cycles;
    cpu_.run();
    return !open_ && state.crash.empty();
  }

  CpuState state;
  std::set<unsigned> flags_read;
  bool wrote = false;
  bool fed_watchdog = false;

 private:
  void give_up() {
    open_ = true;
    state.deadline = 0;
  }
  Byte read(unsigned address, Byte /*mask*/) override {
    const bool has_flags = !system_.reg(address).flags_of.empty();
    if (forecast_.unknown[address] || (started_something_ && (has_flags || system_.reg(address).read))) give_up();
    if (has_flags) flags_read.insert(address);
    return state.data[address] ^ (flags_come_ ? forecast_.flags[address] : 0);
  }
  void write(unsigned address, Byte value) override {
    state.data[address] = value;
    wrote = wrote || address < Cpu::kRampz || address > Cpu::kSreg;
    started_something_ = started_something_ || is_peripherals(system_.part, address);
    if (address == system_.part.watchdog_control) give_up();
  }
  void write_bit(unsigned address, Byte mask, bool set) override {
    write(address, set ? state.data[address] | mask : state.data[address] & ~mask);
  }
  void perform(Op op) override {
    fed_watchdog = true;
    if (op != Op::wdr) give_up();
  }
  void restart() override { give_up(); }

  System& system_;
  const Forecast& forecast_;
  bool flags_come_;
  Cpu cpu_;
  bool open_ = false;
  bool started_something_ = false;
};

}  // namespace lcdvp::avr
