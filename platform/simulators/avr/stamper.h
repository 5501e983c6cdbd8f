// Gives each event its time and its origin: the PC, or with the shadow stack on, the whole call chain.
#pragma once

#include "simulators/avr/simavr.h"
#include "simulators/call_stack.h"

namespace lcdvp::avr {

class Stamper {
 public:
  Stamper(avr_t* avr, const lcdvp_iss_config& config);

  /// Stamps never go backwards: an earlier time becomes the last one.
  lcdvp_stamp stamp(std::uint64_t half_cycles, std::uint64_t origin);
  lcdvp_stamp now() { return stamp(2 * avr_->cycle, origin()); }

  /// The first cycle that starts at or after this time.
  [[nodiscard]] std::uint64_t cycle_at(std::int64_t time_ps) const;

  std::uint64_t origin() { return calls_.origin(avr_->pc); }
  [[nodiscard]] const CallStack& calls() const { return calls_; }
  [[nodiscard]] bool tracing() const { return calls_.tracing(); }

  /// For the shadow stack: the instruction at `from` has just run.
  void stepped(avr_flashaddr_t from);

  /// A call or an interrupt has just pushed its return address.
  void called(avr_flashaddr_t from);
  void forget_calls() { calls_.frames.clear(); }

 private:
  avr_t* avr_;
  std::int64_t startup_ps_;
  std::uint64_t half_cycles_per_second_;
  std::uint64_t exact_half_cycle_ps_;  ///< 0 unless it is a whole number.
  std::uint64_t latest_ = 0;

  CallStack calls_;  ///< A frame's mark is the stack pointer.
};

}  // namespace lcdvp::avr
