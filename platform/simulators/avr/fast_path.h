// Runs the common instructions on simavr's own state, from a table that is decoded once, and jumps over the turns of
// counted delay loops. The state and the cycle count are what simavr's would be.
#pragma once

#include "simulators/avr/decoder.h"

namespace lcdvp::avr {

class FastPath {
 public:
  /// With `leave_calls`, calls, jumps and returns are left to simavr, so that the shadow stack sees them.
  FastPath(avr_t* avr, bool leave_calls);

  /// Runs until the cycle count reaches `deadline`, or a peripheral needs attention. Returns false if it has
  /// stopped before an instruction that is simavr's.
  bool run(avr_cycle_count_t deadline);

  /// The flash has been written.
  void forget();

 private:
  [[nodiscard]] Decoded decode_at(std::uint32_t word) const;
  bool access_io(Decoded instruction);
  avr_cycle_count_t skip_turns(std::uint32_t head, Decoded loop, avr_cycle_count_t cycles_left);

  avr_t* avr_;
  bool leave_calls_;
  std::vector<Decoded> table_;  ///< For each word of flash, and the few past its end that a skip can reach.
};

}  // namespace lcdvp::avr
