// The link of a display that does not scan: plain calls, with the times that its socket would be told.
#pragma once

#include <algorithm>
#include <systemc>

#include "lcdvp/bus/link.h"

namespace lcdvp {

class LazyLink final : public Link {
 public:
  explicit LazyLink(ChipBus& bus) : bus_(bus) {}

  void drive(Time at, const Pins& pins, Origin origin) override { bus_.apply(from_now_on(at), pins, origin); }
  Pins sample(Time at, PinMask mask, Origin origin) override { return bus_.sample(from_now_on(at), mask, origin); }
  void reset_host(Time at, const Pins& pins) override { DirectLink(bus_).reset_host(from_now_on(at), pins); }
  ChipBus* find_chips() override { return &bus_; }

 private:
  /// A run keeps the kernel's usual resolution of 1 ps.
  [[nodiscard]] Time from_now_on(Time at) const { return std::max(at, Time{static_cast<Time::rep>(now_.value())}); }

  ChipBus& bus_;
  const sc_core::sc_time& now_ = sc_core::sc_time_stamp();
};

}  // namespace lcdvp
