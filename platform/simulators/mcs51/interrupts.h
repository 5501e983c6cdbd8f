// The interrupts, with their two priorities.
#pragma once

#include "simulators/mcs51/ports.h"

namespace lcdvp::mcs51 {

class Interrupts {
 public:
  struct Source {
    std::uint16_t vector;
    Sfr flags;
    Byte flag;
    Sfr enables;
    Byte enable;      ///< In IE, this is its bit in IP too.
    bool is_cleared;  ///< By the call of its handler.
  };

  Interrupts(System& system, const Ports& ports);

  /// Pins of P3 are about to fall.
  void on_fall(Byte pins);
  /// Lets the flag of an external interrupt that is not triggered by edges follow its pin.
  void follow_pins();
  /// The one that may interrupt what is running, or null.
  [[nodiscard]] const Source* next() const;
  void enter(const Source& source);
  void leave();
  void reset() { active_.clear(); }
  [[nodiscard]] const Source* current() const { return active_.empty() ? nullptr : active_.back().first; }

 private:
  [[nodiscard]] bool is_high(const Source& source) const {
    return source.enables == kIe && system_.is_set(kIp, source.enable);
  }

  System& system_;
  const Ports& ports_;
  std::vector<Source> sources_;                         ///< In the order in which they are polled.
  std::vector<std::pair<const Source*, bool>> active_;  ///< With whether its priority is high.
};

}  // namespace lcdvp::mcs51
