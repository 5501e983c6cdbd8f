#include "lcdvp/parts/shift_register.h"

#include <utility>

namespace lcdvp {
namespace {

std::vector<Part::PinName> pin_names() {
  using Drive = Part::PinName::Drive;
  std::vector<Part::PinName> names;
  names.reserve(14);
  for (char bit = 0; bit < 8; ++bit)
    names.push_back({{'q', static_cast<char>('0' + bit)},
                     {'q', static_cast<char>('a' + bit)},
                     Drive::push_pull,
                     false,
                     ShiftRegister595::kOe});
  names.insert(names.end(), {{"q7s", "qhs serout", Drive::push_pull},
                             {"ser", "ds data", Drive::any, true},
                             {"srclk", "shcp clock", Drive::any, true},
                             {"rclk", "stcp latch", Drive::any, true},
                             {"oe"},
                             {"srclr", "mr"}});
  return names;
}

}  // namespace

ShiftRegister595::ShiftRegister595() : Part("74HC595", pin_names()) {}

void ShiftRegister595::start(const HostTraits& host) {
  sampled_ = host.resolution > Time{};
  drive(Time{}, {0, kQ7s});
}

void ShiftRegister595::power_cycle(Time at, Time /*back*/) {
  now_ = {};
  instant_ = kLongAgo;
  latch_.reset();
  drive(at, {0, kQ7s});
}

// A clock takes what stood before its instant, so with both clocks joined the latch is one step behind:
//
//   SER           ===A===X===B===
//   SRCLK, RCLK   _______/‾‾‾‾‾‾‾      A goes into stage 0, and the old stages into the latch.
//
// In a capture, SER has surely moved before a clock that shares its sample.
void ShiftRegister595::apply(Time at, const Pins& outside, Origin origin) {
  const bool first = instant_ == kLongAgo;
  if (std::exchange(instant_, at) != at) before_ = now_;
  // An input that floats keeps its last level.
  const PinMask decided = (outside.driven | outside.high) & ~outside.unknown;
  const PinMask inputs = (outside.high & decided) | (now_.inputs & ~decided);
  const PinMask rose = inputs & ~std::exchange(now_.inputs, inputs) & (first ? 0 : ~PinMask{});

  const bool data = ((sampled_ ? inputs : before_.inputs) & kSer) != 0;
  if ((rose & kSrclk) != 0) now_.shifted = static_cast<std::uint8_t>(now_.shifted << 1 | (data ? 1 : 0));
  if ((inputs & kSrclr) == 0) now_.shifted = 0;
  if ((rose & kRclk) != 0) latch_ = before_.shifted;

  const PinMask driven = latch_ && (inputs & kOe) == 0 ? kOutputs : 0;
  const Pins next{(latch_.value_or(0) & driven) | ((now_.shifted & 0x80) != 0 ? kQ7s : 0), driven | kQ7s};
  if (next != output()) drive(at, next, origin);
}

}  // namespace lcdvp
