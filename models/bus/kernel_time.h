// Converts between the kernel's time and the cores' picoseconds, at whatever resolution the platform has chosen.
#pragma once

#include <systemc>

#include "lcdvp/rules/hints.h"
#include "lcdvp/rules/units.h"

namespace lcdvp {

/// False before sc_start(), between two calls of it, and after sc_stop().
inline bool is_simulating() { return sc_core::sc_get_status() == sc_core::SC_RUNNING; }

/// Asks for the resolution at its first use, since asking freezes it. Do not use it in a constructor.
class KernelTime {
 public:
  Time now() { return from(sc_core::sc_get_curr_simcontext()->time_stamp()); }

  Time from(const sc_core::sc_time& time) {
    const auto ticks = static_cast<std::int64_t>(time.value());
    return Time{in_picoseconds() ? ticks : ticks * ps_per_tick_ / ticks_per_ps_};
  }

  /// Rounds up, so that a wait is never too short.
  sc_core::sc_time to(Time time) {
    const std::int64_t ps = time.count();
    const std::int64_t ticks = in_picoseconds() ? ps : (ps * ticks_per_ps_ + ps_per_tick_ - 1) / ps_per_tick_;
    return sc_core::sc_time::from_value(static_cast<sc_core::sc_time::value_type>(ticks));
  }

  /// How long from now until `at`; zero if that has passed.
  sc_core::sc_time until(Time at) {
    const Time left = at - now();
    return left > Time{} ? to(left) : sc_core::SC_ZERO_TIME;
  }

 private:
  bool in_picoseconds() {
    if (usually(picoseconds_)) return true;
    if (ps_per_tick_ == 0) ask_resolution();
    return picoseconds_;
  }

  [[gnu::cold]] void ask_resolution() {
    const double ps = sc_core::sc_get_time_resolution().to_seconds() * 1e12;
    ps_per_tick_ = ps > 0.5 ? std::llround(ps) : 1;
    ticks_per_ps_ = ps > 0.5 ? 1 : std::llround(1 / ps);
    picoseconds_ = ps_per_tick_ == ticks_per_ps_;
  }

  std::int64_t ps_per_tick_ = 0;
  std::int64_t ticks_per_ps_ = 0;
  bool picoseconds_ = false;
};

}  // namespace lcdvp
