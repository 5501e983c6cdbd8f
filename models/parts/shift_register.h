// The 74HC595: eight shift stages, and a latch with 3-state outputs behind them.
//
// Not modelled: its timing limits, and the 15 ns or so that its outputs take to follow.
#pragma once

#include <optional>

#include "lcdvp/circuit/part.h"

namespace lcdvp {

class ShiftRegister595 final : public Part {
 public:
  static constexpr PinMask kOutputs = 0xFF;
  static constexpr PinMask kQ7s = 1U << 8;
  static constexpr PinMask kSer = 1U << 9;
  static constexpr PinMask kSrclk = 1U << 10;
  static constexpr PinMask kRclk = 1U << 11;
  static constexpr PinMask kOe = 1U << 12;
  static constexpr PinMask kSrclr = 1U << 13;

  ShiftRegister595();

  void start(const HostTraits& host) override;
  void apply(Time at, const Pins& outside, Origin origin) override;
  void power_cycle(Time at, Time back) override;

 private:
  struct Stages {
    PinMask inputs = kSrclr;
    std::uint8_t shifted = 0;
  };

  Stages now_;
  Stages before_;  ///< At the last instant with an earlier stamp.
  Time instant_ = kLongAgo;
  std::optional<std::uint8_t> latch_;  ///< Undefined until the first rise of RCLK.
  bool sampled_ = false;
};

}  // namespace lcdvp
