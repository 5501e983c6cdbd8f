#include "lcdvp/parts/pcf8574.h"

#include <stdexcept>
#include <utility>

namespace lcdvp {

Pcf8574::Pcf8574(std::uint8_t address) : I2cPart("PCF8574", numbered("p", 8), address) {
  if (!is_address(address)) {
    throw std::invalid_argument(to_hex(address) + " is not a PCF8574's address: 0x20 to 0x27, or 0x38 to 0x3F");
  }
}

// A capture does not show what the latch held before its first write.
void Pcf8574::start(const HostTraits& host) {
  if (!host.joins_late) put(Time{}, 0);
}

void Pcf8574::put(Time at, Origin origin) { drive(at, {latch_, ~PinMask{latch_} & 0xFF}, origin); }

void Pcf8574::on_write(Time at, std::uint8_t byte, Origin origin) {
  if (byte == latch_) return;
  latch_ = byte;
  just_changed_ = true;
  put(at, origin);
}

// The latch can stand for long. If it makes a display answer, the display should know soon that it has lasted.
void Pcf8574::after_write(Time at) {
  if (std::exchange(just_changed_, false)) put(at, 0);
}

std::uint8_t Pcf8574::on_read(Time at, Origin origin) {
  const Pins outside = look(at, latch_, origin);
  return latch_ & ~(outside.driven & ~outside.high);
}

}  // namespace lcdvp
