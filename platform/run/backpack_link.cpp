#include "run/backpack_link.h"

namespace lcdvp {
namespace {

constexpr PinMask kI2c = pin::kScl | pin::kSda;

}  // namespace

BackpackLink::BackpackLink(Link& module, const BackpackSpec& spec, bool observed)
    : module_(module), map_(spec.map), observed_(observed), latch_known_(!observed), expander_(spec.address, [this] {
        const std::uint8_t latch = expander_.latch();
        return map_.levels(latch, module_.sample(now_, map_.drive(latch).high, expander_.reporter().origin()));
      }) {}

// The backpack carries the bus's pull-ups.
Pins BackpackLink::own_side() const {
  const PinMask low = expander_.pulls_sda() && !observed_ ? pin::kSda : 0;
  return {kI2c & ~low, low};
}

void BackpackLink::drive(Time at, const Pins& pins, Origin origin) {
  now_ = at;
  expander_.reporter().set_origin(origin);
  const Pins bus = pins.resolved(own_side());
  expander_.apply(at, (bus.high & pin::kScl) != 0, (bus.high & pin::kSda) != 0);
  // A capture does not show what the latch held before its first write.
  latch_known_ = latch_known_ || expander_.latch() != 0xFF;
  Pins module = latch_known_ ? map_.drive(expander_.latch()) : Pins{};
  if (passes_bus_on_) module = module.with(kI2c, pins.resolved(own_side()));
  if (module != sent_) module_.drive(at, module, origin);
  sent_ = module;
}

Pins BackpackLink::sample(Time /*at*/, PinMask /*mask*/, Origin /*origin*/) { return own_side(); }

}  // namespace lcdvp
