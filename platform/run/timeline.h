// Turns a run into instants in the order of time, for whoever records it. The chips settle lazily and the host may be
// ahead of the kernel, so an instant is handed out only when time has moved past it.
#pragma once

#include <vector>

#include "lcdvp/bus/chip_bus.h"

namespace lcdvp {

class Timeline {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;

    /// The chips are in their state after this instant, and `wires` is what host and chips together put on the pins.
    virtual void on_instant(Time at, const Pins& wires) = 0;
  };

  explicit Timeline(ChipBus& bus) : bus_(bus) {}

  void add(Listener& listener) { listeners_.push_back(&listener); }
  [[nodiscard]] bool watched() const { return !listeners_.empty(); }

  /// Hands out every instant before `now`, and opens the one at `now`.
  void catch_up(Time now);

  /// In the open instant.
  void host_drives(const Pins& pins) { host_ = pins; }

 private:
  [[nodiscard]] Time next_change(Time after) const;

  ChipBus& bus_;
  std::vector<Listener*> listeners_;
  Time open_{};
  Pins host_;
};

}  // namespace lcdvp
