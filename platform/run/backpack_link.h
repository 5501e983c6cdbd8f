// A PCF8574 backpack between a host's SCL and SDA and the link to the module.
#pragma once

#include <functional>

#include "lcdvp/backpack/pcf8574_core.h"
#include "lcdvp/kit/link.h"
#include "run/run_spec.h"

namespace lcdvp {

class BackpackLink final : public Link {
 public:
  /// In a capture (`observed`), SDA shows the real expander's answers already.
  BackpackLink(Link& module, const BackpackSpec& spec, bool observed);

  void drive(Time at, const Pins& pins, Origin origin) override;
  Pins sample(Time at, PinMask mask, Origin origin) override;
  void reset_host(Time at, const Pins& pins) override { drive(at, pins, 0); }

  Pcf8574Core& expander() { return expander_; }
  [[nodiscard]] bool backlight() const { return map_.backlight(expander_.latch()); }

  /// Makes SCL and SDA a part of what goes to the module, which ignores them, so that a trace can show them.
  void pass_bus_on() { passes_bus_on_ = true; }

 private:
  [[nodiscard]] Pins own_side() const;

  Link& module_;
  BackpackMap map_;
  bool observed_;
  bool latch_known_;
  bool passes_bus_on_ = false;
  Pcf8574Core expander_;
  Time now_{};
  std::optional<Pins> sent_;
};

}  // namespace lcdvp
