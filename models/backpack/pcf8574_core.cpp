#include "lcdvp/backpack/pcf8574_core.h"

#include <stdexcept>

namespace lcdvp {

Pcf8574Core::Pcf8574Core(std::uint8_t address, std::function<std::uint8_t()> read_pins)
    : address_(address), read_pins_(std::move(read_pins)) {
  if (!is_address(address)) {
    throw std::invalid_argument(to_hex(address) + " is not a PCF8574's address: 0x20 to 0x27, or 0x38 to 0x3F");
  }
}

void Pcf8574Core::apply(Time at, bool scl, bool sda) {
  const bool scl_was = std::exchange(scl_, scl);
  const bool sda_was = std::exchange(sda_, sda);
  if (!std::exchange(started_, true)) return;
  if (scl && scl_was && sda != sda_was) {
    state_ = sda ? State::idle : State::address;  // STOP or START.
    bits_ = 0;
    pulls_sda_ = false;
  } else if (state_ != State::idle && scl != scl_was) {
    scl ? clock_rise(at, sda) : clock_fall();
  }
}

void Pcf8574Core::clock_rise(Time at, bool sda) {
  if (++bits_ <= 8) {
    shift_register_ = static_cast<std::uint8_t>(shift_register_ << 1 | (sda ? 1 : 0));
    return;
  }
  if (state_ == State::writing) {
    latch_ = shift_register_;
  } else if (state_ == State::reading) {
    if (sda) state_ = State::idle;
  } else if (shift_register_ >> 1 == address_) {
    ever_addressed_ = true;
    state_ = (shift_register_ & 1) != 0 ? State::reading : State::writing;
  } else {
    state_ = State::idle;
    // In a capture, another device on the bus may have answered.
    if (sda && !first_nack_) {
      first_nack_ = Finding{Rule::i2c_nack, at};
      first_nack_->origin = reporter_.origin();
      first_other_address_ = shift_register_ >> 1;
    }
  }
  if (state_ == State::reading) shift_register_ = read_pins_();
}

void Pcf8574Core::clock_fall() {
  if (bits_ == 9) bits_ = 0;
  if (state_ == State::reading) {
    pulls_sda_ = bits_ < 8 && (shift_register_ & 0x80) == 0;
  } else {
    pulls_sda_ = bits_ == 8 && (state_ == State::writing || shift_register_ >> 1 == address_);
  }
}

void Pcf8574Core::finish() {
  if (ever_addressed_ || !first_nack_) return;
  reporter_.report(*std::exchange(first_nack_, std::nullopt), [&] {
    return "the I2C address " + to_hex(first_other_address_) + " got a NACK: the PCF8574 is at " + to_hex(address_) +
           ", which was never called" + (first_other_address_ >> 1 == address_ ? "; the address is shifted twice" : "");
  });
}

}  // namespace lcdvp
