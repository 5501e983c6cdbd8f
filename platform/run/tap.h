// A link in front of the real one, for runs that are traced or that stop at the first error.
#pragma once

#include "lcdvp/bus/kernel_time.h"
#include "lcdvp/kit/link.h"
#include "run/run_sink.h"
#include "run/timeline.h"

namespace lcdvp {

class Tap final : public Link {
 public:
  /// `in_kernel_time` says that the display hears of pin changes only as the kernel runs, or scans meanwhile.
  Tap(Link& link, Timeline& timeline, const RunSink* stops_on, bool in_kernel_time)
      : link_(link), timeline_(timeline), stops_on_(stops_on), in_kernel_time_(in_kernel_time) {}

  void drive(Time at, const Pins& pins, Origin origin) override {
    if (!reach(at)) return;
    timeline_.host_drives(pins);
    link_.drive(at, pins, origin);
  }

  Pins sample(Time at, PinMask mask, Origin origin) override {
    return reach(at) ? link_.sample(at, mask, origin) : Pins{};
  }

  void reset_host(Time at, const Pins& pins) override {
    if (!reach(at)) return;
    timeline_.host_drives(pins);
    link_.reset_host(at, pins);
  }

  /// Brings the display up to `at`. False once an error has stopped the run.
  bool reach(Time at) {
    if (stopped_at_) return false;
    if (in_kernel_time_ && at > kernel_.now()) sc_core::wait(kernel_.until(at));
    timeline_.catch_up(at);
    if (stops_on_ != nullptr && stops_on_->failed()) stopped_at_ = at;
    return !stopped_at_;
  }

  [[nodiscard]] const std::optional<Time>& stopped_at() const { return stopped_at_; }

 private:
  Link& link_;
  Timeline& timeline_;
  const RunSink* stops_on_;
  bool in_kernel_time_;
  KernelTime kernel_;
  std::optional<Time> stopped_at_;
};

}  // namespace lcdvp
