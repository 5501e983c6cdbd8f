#include "run/timeline.h"

#include <algorithm>

namespace lcdvp {

void Timeline::catch_up(Time now) {
  if (now <= open_) return;
  bus_.advance(now);
  for (Time at = open_; at < now; at = next_change(at)) {
    const Pins wires = host_.resolved(bus_.output(at));
    for (Listener* listener : listeners_) listener->on_instant(at, wires);
  }
  open_ = now;
}

Time Timeline::next_change(Time after) const {
  Time next = bus_.next_output_change(after);
  for (std::size_t chip = 0; chip < bus_.size(); ++chip) {
    const Time ready = bus_.core(chip).busy_until();
    if (ready > after) next = std::min(next, ready);
  }
  return next;
}

}  // namespace lcdvp
