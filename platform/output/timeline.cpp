#include "output/timeline.h"

#include <algorithm>

namespace lcdvp {

void Timeline::add(Listener& listener) {
  listeners_.push_back(&listener);
  for (Channel& channel : channels_) {
    if (channel.bus_ != nullptr) channel.bus_->set_watcher(&channel);
  }
}

void Timeline::catch_up(Time now) {
  if (now <= open_) return;
  for (const Channel& channel : channels_) {
    if (channel.bus_ != nullptr) channel.bus_->advance(now);
  }
  for (Time at = open_; at < now && watched(); at = next_change(at)) {
    for (Channel& channel : channels_) {
      for (auto& posted = channel.posted_; !posted.empty() && posted.front().first <= at; posted.pop_front())
        channel.host_ = posted.front().second;
      channel.wires_ = channel.bus_ != nullptr ? channel.host_.resolved(channel.bus_->output(at)) : channel.host_;
    }
    for (Listener* listener : listeners_) listener->on_instant(at);
  }
  open_ = now;
}

Time Timeline::next_change(Time after) const {
  Time next = kNever;
  for (const Channel& channel : channels_) {
    if (!channel.posted_.empty()) next = std::min(next, channel.posted_.front().first);
    if (channel.bus_ == nullptr) continue;
    next = std::min(next, channel.bus_->next_output_change(after));
    for (std::size_t chip = 0; chip < channel.bus_->size(); ++chip) {
      const Time ready = channel.bus_->core(chip).busy_until();
      if (ready > after) next = std::min(next, ready);
    }
  }
  return next;
}

Time Timeline::latest() const {
  Time latest = open_;
  for (const Channel& channel : channels_) {
    if (channel.bus_ != nullptr) latest = std::max(latest, channel.bus_->core(0).latest());
  }
  return latest;
}

}  // namespace lcdvp
