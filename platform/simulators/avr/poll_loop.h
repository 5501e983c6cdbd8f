// Skips the turns of a loop that polls a busy display, once one of them has left everything as it found it.
#pragma once

#include "simulators/avr/system.h"

namespace lcdvp::avr {

class PollLoop {
 public:
  explicit PollLoop(System& system) : system_(system) {}

  /// The processor has sampled a display's pins at this time. Its cycle may move on, to the same sample of a later
  /// turn.
  void after_sample(std::int64_t time_ps);

 private:
  [[nodiscard]] std::int64_t turns_to_offer() const;

  System& system_;
  // At the last poll.
  std::vector<Byte> data_;
  std::uint32_t pc_ = 0;
  Byte sreg_ = 0;
  Cycle cycle_ = 0;
};

}  // namespace lcdvp::avr
