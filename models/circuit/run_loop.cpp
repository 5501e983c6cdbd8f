#include "lcdvp/circuit/run_loop.h"

#include <algorithm>

namespace lcdvp {

void RunLoop::start() {
  host_.start();
  circuit_.start(host_.traits());
  now_ = owner_.reached(Time{});
}

void RunLoop::give_inputs() {
  while (!inputs_.empty() && inputs_.begin()->first <= now_) inputs_.extract(inputs_.begin()).mapped()();
}

bool RunLoop::run_until(Time end) {
  while (now_ < end && !over()) {
    give_inputs();
    const Time longest = std::max(now_ + slice_, skips_idle_time && !host_ended_ ? host_.idle_until() : now_);
    Time until = std::min({end, longest, circuit_.next_wake(), inputs_.empty() ? kNever : inputs_.begin()->first});
    const std::optional<Time> ended = host_.run_until(until);
    host_ended_ = ended.has_value();
    if (ended && ends_with_host) until = std::max(*ended, now_);
    circuit_.advance(until);
    now_ = until;
    now_ = owner_.reached(until);
  }
  return !over();
}

}  // namespace lcdvp
