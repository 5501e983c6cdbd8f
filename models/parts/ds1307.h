// The DS1307 clock, with 56 bytes of RAM and a square wave.
#pragma once

#include "lcdvp/parts/real_time_clock.h"

namespace lcdvp {

class Ds1307 final : public RealTimeClock {
 public:
  /// Without a time, it has never had power before, and is halted.
  explicit Ds1307(const std::optional<DateTime>& time = DateTime{})
      : RealTimeClock("DS1307", {"sqw", "out sq", PinName::Drive::open_drain}, 64, time) {
    registers_[kControl] = kRate;
    if (!time) registers_[kSeconds] = kHalt;
  }

 private:
  static constexpr std::size_t kControl = 7;
  static constexpr std::uint8_t kHalt = 0x80;
  static constexpr std::uint8_t kOut = 0x80;
  static constexpr std::uint8_t kSquareWave = 0x10;
  static constexpr std::uint8_t kRate = 0x03;

  [[nodiscard]] std::uint8_t written(std::size_t index, std::uint8_t byte) const override {
    constexpr std::array<std::uint8_t, 8> kBits{0xFF, 0x7F, 0x7F, 0x07, 0x3F, 0x1F, 0xFF, kOut | kSquareWave | kRate};
    return index < kBits.size() ? byte & kBits[index] : byte;
  }
  [[nodiscard]] Output chosen_output() const override {
    const std::uint8_t control = registers_[kControl];
    return {(control & kSquareWave) != 0 ? std::array{1, 4096, 8192, 32768}[control & kRate] : 0,
            (control & kOut) != 0};
  }
  [[nodiscard]] bool running() const override { return (registers_[kSeconds] & kHalt) == 0; }
};

}  // namespace lcdvp
