// Watches whether the firmware gets on, to tell at the end of a run if it is stuck.
#pragma once

#include <set>
#include <string>

#include "simulators/cortex_m/system.h"

namespace lcdvp::cortex_m {

class Progress {
 public:
  /// `steady` if nothing but the firmware can change that register.
  void read(std::uint32_t address, bool steady, Cycle cycle) {
    if (!steady) forget_states();
    if (!steady || address != polled_ || cycle - polled_at_ > kLongestTurn) polls_ = 0;
    polled_ = address;
    polled_at_ = cycle;
    ++polls_;
  }
  void wrote() { polls_ = 0; }
  /// All since this cycle has happened so many times more.
  void repeat(Cycle since, std::uint64_t times, Cycle length) {
    if (polled_at_ < since || polls_ < 2) return;
    polls_ += times;
    polled_at_ += times * length;
  }

  /// An exception has been entered or left.
  void forget_states() {
    states_.clear();
    loops_ = false;
  }
  /// A digest of all that the processor holds, now and then while it is in a handler.
  void add_state(std::uint64_t digest) { loops_ = loops_ || !states_.insert(digest).second; }
  void spins() { loops_ = true; }
  [[nodiscard]] bool loops() const { return loops_; }

  /// The register that it does nothing but read, in vain, or 0.
  [[nodiscard]] std::uint32_t polled_in_vain(Cycle now) const {
    return polls_ > kFewestPolls && now - polled_at_ <= kLongestTurn ? polled_ : 0;
  }

 private:
  /// With room for a tick's interrupt.
  static constexpr Cycle kLongestTurn = 300;
  static constexpr std::uint64_t kFewestPolls = 1000;

  std::uint32_t polled_ = 0;
  Cycle polled_at_ = 0;
  std::uint64_t polls_ = 0;
  std::set<std::uint64_t> states_;
  bool loops_ = false;
};

}  // namespace lcdvp::cortex_m
