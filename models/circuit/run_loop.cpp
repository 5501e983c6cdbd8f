#include "lcdvp/circuit/run_loop.h"

#include <algorithm>
#include <utility>

namespace lcdvp {

void RunLoop::start() {
  circuit_.on_wake_set = [this](Time at) {
    if (at > now_) end_slice(at);
  };
  host_.start();
  circuit_.start(host_.traits());
  now_ = owner_.reached(Time{});
}

Time RunLoop::end_slice(Time at) {
  at = std::max(at, now_);
  if (at < slice_end_ && host_.end_sooner(at)) slice_end_ = at;
  return slice_end_;
}

void RunLoop::give_inputs() {
  while (!inputs_.empty() && inputs_.begin()->first <= now_) inputs_.extract(inputs_.begin()).mapped()();
}

void RunLoop::give_inputs_before(Time at) {
  while (!inputs_.empty() && inputs_.begin()->first < at) inputs_.extract(inputs_.begin()).mapped()();
}

bool RunLoop::run_until(Time end) {
  while (now_ < end && !over()) {
    give_inputs();
    const Time longest = std::max(now_ + slice_, skips_idle_time && !host_ended_ ? host_.idle_until() : now_);
    slice_end_ = std::min({end, longest, circuit_.next_wake(), inputs_.empty() ? kNever : inputs_.begin()->first});
    const std::optional<Time> ended = host_.run_until(slice_end_);
    Time until = std::exchange(slice_end_, kLongAgo);
    host_ended_ = ended.has_value();
    if (ended && ends_with_host) until = std::max(*ended, now_);
    circuit_.advance(until);
    now_ = until;
    now_ = owner_.reached(until);
  }
  return !over();
}

}  // namespace lcdvp
