#include "simulators/avr/stuck.h"

#include <map>
#include <optional>
#include <set>

#include "simulators/avr/dry_run.h"
#include "simulators/module_entry.h"

namespace lcdvp::avr {
namespace {

std::string stuck_asleep(const System& system, const std::vector<unsigned>& coming) {
  const std::string where =
      std::string("the MCU is asleep in ") +
      std::array{"", "idle", "ADC noise reduction", "power-save", "power-down"}[static_cast<int>(system.sleep())] +
      " mode";
  if (system.state.flags[kI] == 0) return where + " with interrupts off, so only a reset can wake it";
  return !coming.empty() ? "" : where + ", and no interrupt that could wake it from that sleep is enabled";
}

/// Whether the constants that code loads into each register can make a pair that points to a peripheral.
bool points_to_peripheral(const Part& part, const std::multimap<unsigned, unsigned>& constants) {
  for (const auto& [reg, low] : constants) {
    for (auto [high, last] = constants.equal_range(reg + 1); reg % 2 == 0 && high != last; ++high) {
      const unsigned address = high->second << 8 | low;
      if (address >= 0x20 && address < part.ram_start && is_peripherals(part, address)) return true;
    }
  }
  return false;
}

/// Whether any way through a handler writes to a peripheral, or goes where that cannot be told.
bool may_start_something(const System& system, const Flash& flash, unsigned vector) {
  std::set<std::uint32_t> seen;
  std::multimap<unsigned, unsigned> constants;
  bool stores_by_pointer = false;
  for (std::vector<std::uint32_t> open{system.part.vector_address(vector)}; !open.empty();) {
    const std::uint32_t pc = open.back();
    open.pop_back();
    if (!seen.insert(pc).second) continue;
    const Decoded one = flash.decode(pc);
    const std::uint32_t next = pc + words_of(flash.word(pc));
    switch (one.op) {
      case Op::ijmp:
      case Op::icall:
      case Op::outside:
      case Op::erased: return true;
      case Op::ret:
      case Op::reti:
      case Op::spin: continue;
      case Op::rjmp:
      case Op::jmp: open.push_back(one.a << 16 | one.b); continue;
      case Op::rcall:
      case Op::call: open.push_back(one.a << 16 | one.b); break;
      case Op::brbs:
      case Op::brbc: open.push_back(next + static_cast<std::int16_t>(one.b)); break;
      case Op::cpse:
      case Op::sbrc:
      case Op::sbrs:
      case Op::sbic:
      case Op::sbis: open.push_back(next + words_of(flash.word(next))); break;
      case Op::out:
      case Op::sbi:
      case Op::cbi:
      case Op::sts_far:
        if (is_peripherals(system.part, one.b)) return true;
        break;
      case Op::ldi: constants.emplace(one.a, one.b); break;
      case Op::std:
      case Op::st_increment:
      case Op::st_decrement: stores_by_pointer = true; break;
      default: break;
    }
    open.push_back(next);
  }
  return stores_by_pointer && points_to_peripheral(system.part, constants);
}

struct Loop {
  unsigned flags_read = 0;  ///< A register, or 0.
  bool reads_ram = false;

  friend bool operator!=(const Loop& a, const Loop& b) {
    return a.flags_read != b.flags_read || a.reads_ram != b.reads_ram;
  }
};

/// A loop that comes back to the very same state, and writes to no register on its way.
std::optional<Loop> find_loop(DryRun run, const Flash& flash, unsigned longest) {
  for (unsigned step = 0; step < longest; ++step) run.run_for(1);
  CpuState start = run.state;
  run.flags_read.clear();
  Loop loop;
  for (unsigned step = 0; step < longest; ++step) {
    const Op op = flash.decode(run.state.pc).op;
    loop.reads_ram = loop.reads_ram || op == Op::lds || op == Op::ldd;
    if (!run.run_for(1) || run.wrote) break;
    if (run.state.pc != start.pc || run.state.sreg() != start.sreg() || run.state.data != start.data) continue;
    if (!run.flags_read.empty()) loop.flags_read = *run.flags_read.begin();
    return loop;
  }
  return std::nullopt;
}

std::string stuck_in_loop(System& system, Flash& flash, const Forecast& forecast, const std::vector<unsigned>& coming) {
  const bool interruptible = system.state.flags[kI] != 0 && !coming.empty();
  const auto starts_something = [&](unsigned vector) { return may_start_something(system, flash, vector); };
  if (interruptible && std::any_of(coming.begin(), coming.end(), starts_something)) return "";
  // A handler may end a longer loop through a variable.
  const unsigned longest = interruptible ? 5 : 400;
  const std::optional<Loop> as_it_is = find_loop(DryRun(system, flash, forecast, false), flash, longest);
  const std::optional<Loop> at_best = find_loop(DryRun(system, flash, forecast, true), flash, longest);
  if (!as_it_is || !at_best || *as_it_is != *at_best) return "";

  if (system.state.interrupt_pending && system.state.flags[kI] == 0 && as_it_is->reads_ram) {
    return system.state.in_handler ? ""
                                   : "the firmware waits with interrupts off, so the handler of the pending vector " +
                                         std::to_string(coming.at(0)) + " cannot end the wait";
  }
  const unsigned address = as_it_is->flags_read;
  if (address == 0) return "";
  return "the firmware waits for a flag of " + system.reg(address).flags_of + " that will not come: the register at " +
         hex(address, 2) + " stays " + hex(system[address], 2) + "; is that peripheral on, and was it started?";
}

bool stays_in_handler(System& system, Flash& flash, const Forecast& forecast) {
  constexpr Cycle kSecondsAhead = 10;
  for (const bool flags_come : {true, false}) {
    DryRun run(system, flash, forecast, flags_come);
    run.state.interrupt_pending = true;  // So that it stops as soon as I is set.
    if (!run.run_for(kSecondsAhead * system.time.core_hz()) || !run.state.in_handler ||
        (forecast.reset && !run.fed_watchdog))
      return false;
    // What does not depend on a flag needs no second look.
    if (run.flags_read.empty()) break;
  }
  return true;
}

}  // namespace

std::string why_stuck(System& system, Flash& flash, const Interrupts& interrupts, unsigned vector) {
  const Forecast forecast = system.forecast();
  const std::vector<unsigned> coming = interrupts.coming(forecast);
  if (system.sleep() != Sleep::awake) return forecast.reset ? "" : stuck_asleep(system, coming);
  if (std::string why = stuck_in_loop(system, flash, forecast, coming); !why.empty()) return why;
  if (!system.state.in_handler || !stays_in_handler(system, flash, forecast)) return "";
  return "the handler of interrupt vector " + std::to_string(vector) +
         " does not return, and no other interrupt can come while it runs";
}

}  // namespace lcdvp::avr
