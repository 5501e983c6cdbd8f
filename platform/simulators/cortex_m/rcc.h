// Reset and clock control, and the flash's wait states. Every oscillator and the PLL are ready as soon as they are on.
#pragma once

#include "simulators/cortex_m/peripheral.h"

namespace lcdvp::cortex_m {

enum class Domain : std::uint8_t { ahb, apb2, apb1 };

/// A peripheral's bit in RCC_AHBENR, RCC_APB2ENR or RCC_APB1ENR.
struct Gate {
  Domain domain;
  unsigned bit;
};

class Rcc final : public Peripheral {
 public:
  enum class Cause : std::uint8_t { power_on, pin, software };

  Rcc(System& system, Cause cause);

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;

  [[nodiscard]] bool is_on(Gate gate) const;
  [[nodiscard]] bool holds_in_reset(Gate gate) const;

  /// HCLK cycles to one of the domain's own.
  [[nodiscard]] unsigned divider(Domain domain) const;

 private:
  enum Register : std::uint8_t {
    kCr,
    kCfgr,
    kCir,
    kApb2Rstr,
    kApb1Rstr,
    kAhbEnr,
    kApb2Enr,
    kApb1Enr,
    kBdcr,
    kCsr,
    kCount
  };

  [[nodiscard]] bool is_ready(unsigned source) const;
  [[nodiscard]] std::uint64_t hertz_of(unsigned source) const;
  void switch_clock();

  System& system_;
  std::array<std::uint32_t, kCount> registers_{};
  unsigned source_ = 0;
};

class FlashInterface final : public Peripheral {
 public:
  explicit FlashInterface(System& system) : system_(system) { system.wait_states = 0; }

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;

 private:
  System& system_;
  std::uint32_t access_control_ = 0x10;
};

}  // namespace lcdvp::cortex_m
