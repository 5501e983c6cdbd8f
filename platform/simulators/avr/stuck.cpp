#include "simulators/avr/stuck.h"

#include <set>

#include "simulators/module_entry.h"

namespace lcdvp::avr {
namespace {

/// The peripherals as they stand, or with every flag that may change turned over.
class DryRun final : private Bus {
 public:
  DryRun(System& system, Flash& flash, const Forecast& forecast, bool flags_come)
      : state(system.state),
        system_(system),
        forecast_(forecast),
        flags_come_(flags_come),
        cpu_(state, flash, *this, system.part.ram_start, nullptr) {}

  /// False once it has met something that may let it get on.
  bool run_for(Cycle cycles) {
    state.deadline = state.cycle + cycles;
    cpu_.run();
    return !open_ && state.crash.empty();
  }

  CpuState state;
  std::set<unsigned> flags_read;
  bool wrote = false;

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
    if (address >= Cpu::kRampz && address <= Cpu::kSreg) return;
    wrote = true;
    const auto is_its = [address](const PortTable& port) {
      return address == port.input || address - port.direction < 2;
    };
    started_something_ =
        started_something_ || std::none_of(system_.part.ports.begin(), system_.part.ports.end(), is_its);
    if (address == system_.part.watchdog_control) give_up();
  }
  void write_bit(unsigned address, Byte mask, bool set) override {
    write(address, set ? state.data[address] | mask : state.data[address] & ~mask);
  }
  void perform(Op op) override {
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

std::string stuck_asleep(const System& system, const Interrupts& interrupts, const Forecast& forecast) {
  const std::string where =
      std::string("the MCU is asleep in ") +
      std::array{"", "idle", "ADC noise reduction", "power-save", "power-down"}[static_cast<int>(system.sleep())] +
      " mode";
  if (system.state.flags[kI] == 0) return where + " with interrupts off, so only a reset can wake it";
  return interrupts.any_enabled(forecast.vectors)
             ? ""
             : where + ", and no interrupt that could wake it from that sleep is enabled";
}

/// The register that a short loop does nothing but read, or 0.
unsigned polled_register(DryRun& run, unsigned longest_loop) {
  for (unsigned step = 0; step < longest_loop; ++step) run.run_for(1);
  const CpuState start = run.state;
  run.flags_read.clear();
  for (unsigned step = 0; step < longest_loop; ++step) {
    if (!run.run_for(1) || run.wrote) return 0;
    if (run.state.pc == start.pc && run.state.flags == start.flags && run.state.data == start.data)
      return run.flags_read.empty() ? 0 : *run.flags_read.begin();
  }
  return 0;
}

std::string stuck_on_flag(System& system, Flash& flash, const Interrupts& interrupts, const Forecast& forecast) {
  // A handler may end a longer loop through a variable, or start the peripheral now and then.
  const bool interruptible = system.state.flags[kI] != 0 && interrupts.any_enabled(forecast.vectors);
  const unsigned longest_loop = interruptible ? 4 : 40;
  DryRun as_it_is(system, flash, forecast, false);
  DryRun at_best(system, flash, forecast, true);
  const unsigned address = polled_register(as_it_is, longest_loop);
  if (address == 0 || polled_register(at_best, longest_loop) != address) return "";
  const Register& flags = system.reg(address);
  if (interruptible && (flags.seen_since == kNoEvent || 2 * flags.seen_since > system.state.cycle)) return "";
  return "the firmware waits for a flag of " + flags.flags_of + " that will not come: the register at " +
         hex(address, 2) + " stays " + hex(system[address], 2) + "; is that peripheral on, and was it started?";
}

}  // namespace

std::string why_stuck(System& system, Flash& flash, const Interrupts& interrupts, unsigned vector) {
  const Forecast forecast = system.forecast();
  if (forecast.reset) return "";
  if (system.sleep() != Sleep::awake) return stuck_asleep(system, interrupts, forecast);
  if (std::string why = stuck_on_flag(system, flash, interrupts, forecast); !why.empty() || !system.state.in_handler)
    return why;

  constexpr Cycle kSecondsAhead = 10;
  for (const bool flags_come : {true, false}) {
    DryRun run(system, flash, forecast, flags_come);
    run.state.interrupt_pending = true;  // So that it stops as soon as I is set.
    if (!run.run_for(kSecondsAhead * system.time.core_hz()) || !run.state.in_handler) return "";
    // What does not depend on a flag needs no second look.
    if (run.flags_read.empty()) break;
  }
  return "the handler of interrupt vector " + std::to_string(vector) +
         " does not return, and no other interrupt can come while it runs";
}

}  // namespace lcdvp::avr
