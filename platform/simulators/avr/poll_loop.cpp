#include "simulators/avr/poll_loop.h"

namespace lcdvp::avr {

// One whole turn is left to run before the deadline, so that the chips have their last edges at the true times.
std::int64_t PollLoop::turns_to_offer() const {
  CpuState& state = system_.state;
  if (system_.disturbed || state.pc != pc_ || state.sreg() != sreg_ || state.data != data_) return 0;
  const Cycle turn = state.cycle - cycle_;
  if (state.deadline < state.cycle + 2 * turn || !system_.time.is_whole_picoseconds(turn)) return 0;
  return static_cast<std::int64_t>((state.deadline - state.cycle) / turn) - 1;
}

void PollLoop::after_sample(std::int64_t time_ps) {
  CpuState& state = system_.state;
  const std::int64_t turns = system_.host.polled(system_.host.context, time_ps, turns_to_offer());
  if (turns < 0) return;
  system_.disturbed = turns > 0;
  if (turns > 0) {
    state.cycle += turns * (state.cycle - cycle_);
    return;
  }
  data_ = state.data;
  pc_ = state.pc;
  sreg_ = state.sreg();
  cycle_ = state.cycle;
}

}  // namespace lcdvp::avr
