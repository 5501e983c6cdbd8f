#include "lcdvp/circuit/i2c.h"

#include <algorithm>
#include <utility>

namespace lcdvp {

I2cBus::I2cBus() : Part("I2C bus", {{"scl"}, {"sda"}}) { drive(Time{}, {kScl | kSda}); }

I2cBus::Device* I2cBus::device_at(Time at, std::uint8_t address) {
  for (Device& device : devices_) {
    if (device.part->acknowledges(at, address)) return &device;
  }
  return nullptr;
}

void I2cBus::replace_device(I2cPart& device) {
  devices_.at(0).part = &device;
  if (called_ != nullptr) called_ = &device;
}

bool I2cBus::begin(Time at, std::uint8_t address, bool reading, Origin origin) {
  Device* device = device_at(at, address);
  called_ = device != nullptr ? device->part : nullptr;
  if (device == nullptr) {
    if (!first_refusal_) first_refusal_ = {at, origin, address};
    ++refusals_[address & 0x7F];
    return false;
  }
  device->called = true;
  called_->on_start(at, address, reading);
  return true;
}

void I2cBus::write(Time at, std::uint8_t byte, Origin origin) {
  if (called_ != nullptr) called_->on_write(at, byte, origin);
}

std::uint8_t I2cBus::read(Time at, Origin origin) { return called_ != nullptr ? called_->on_read(at, origin) : 0xFF; }

void I2cBus::stop(Time at) {
  if (called_ != nullptr) std::exchange(called_, nullptr)->on_stop(at);
}

//        START  1   2       8   9 (ACK)       STOP
// SCL   ‾‾‾‾‾\_/‾\_/‾\_ ... /‾\_/‾\_ ... ___/‾‾‾‾‾
// SDA   ‾‾\___X===X===X ... ===\___/ ... _____/‾‾‾
//                              ^ ^ the device is called
//                              its acknowledge begins
void I2cBus::apply(Time at, const Pins& outside, Origin origin) {
  const Pins lines = outside.resolved(output());
  const bool scl_was = std::exchange(scl_, (lines.high & kScl) != 0);
  const bool sda_was = std::exchange(sda_, (lines.high & kSda) != 0);
  if (!std::exchange(levels_known_, true)) return;

  if (scl_ && scl_was && sda_ != sda_was) {
    if (sda_) stop(at);
    state_ = sda_ ? State::idle : State::address;
    bits_ = 0;
    pulls_sda_ = false;
  } else if (state_ != State::idle && scl_ != scl_was) {
    scl_ ? clock_rise(at, sda_, origin) : clock_fall(at);
  }
  const PinMask low = pulls_sda_ && !observed_ ? kSda : 0;
  if (low != output().driven) drive(at, {(kScl | kSda) & ~low, low}, origin);
}

void I2cBus::clock_rise(Time at, bool sda, Origin origin) {
  if (++bits_ <= 8) {
    shift_register_ = static_cast<std::uint8_t>(shift_register_ << 1 | (sda ? 1 : 0));
    return;
  }
  if (state_ == State::writing) {
    write(at, shift_register_, origin);
  } else if (state_ == State::reading) {
    if (sda) state_ = State::idle;
  } else {
    const std::uint8_t address = shift_register_ >> 1;
    const bool reading = (shift_register_ & 1) != 0;
    if (!sda) answered_.insert(address);
    // A device that is not in this circuit may have answered, which is no refusal.
    const bool ours = (sda || pulls_sda_) && begin(at, address, reading, origin);
    state_ = !ours ? State::idle : reading ? State::reading : State::writing;
  }
  if (state_ == State::reading) shift_register_ = read(at, origin);
}

void I2cBus::clock_fall(Time at) {
  if (bits_ == 9 && state_ == State::writing) called_->after_write(at);
  if (bits_ == 9) bits_ = 0;
  if (state_ == State::reading) {
    pulls_sda_ = bits_ < 8 && (shift_register_ & 0x80) == 0;
  } else {
    pulls_sda_ = bits_ == 8 && (state_ == State::writing || device_at(at, shift_register_ >> 1) != nullptr);
  }
}

std::string I2cBus::why_uncalled(const I2cPart& device) const {
  const auto was_called = [&](const Device& one) { return one.part == &device && one.called; };
  if (std::any_of(devices_.begin(), devices_.end(), was_called)) return "";
  if (!was_used()) return "nothing was sent on the I2C bus";
  const auto most = std::max_element(refusals_.begin(), refusals_.end()) - refusals_.begin();
  const auto address = static_cast<std::uint8_t>(first_refusal_ ? most : *answered_.begin());
  return "the I2C address " + to_hex(address) + " is called, but never " + to_hex(device.address());
}

void I2cBus::pause(Time at) {
  constexpr std::uint64_t kMostProbes = 4;
  if (*std::max_element(refusals_.begin(), refusals_.end()) > kMostProbes) finish(at);
}

void I2cBus::finish(Time /*at*/) {
  if (!first_refusal_) return;
  const Refusal refusal = *first_refusal_;
  for (Device& device : devices_) {
    if (device.called || std::exchange(device.noted, true)) continue;
    Reporter& reporter = device.part->reporter();
    const std::uint8_t own = device.part->address();
    Finding finding{Rule::i2c_nack, refusal.at};
    finding.origin = refusal.origin;
    reporter.report(finding, [&] {
      return "the I2C address " + to_hex(refusal.address) + " got a NACK: the " + reporter.chip() + " is at " +
             to_hex(own) + ", which was never called" +
             (refusal.address >> 1 == own ? "; the address is shifted twice" : "");
    });
  }
}

}  // namespace lcdvp
