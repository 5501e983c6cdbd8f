// A GPIO port, and as much of the alternate-function block as bears on it.
#pragma once

#include "simulators/cortex_m/peripheral.h"

namespace lcdvp::cortex_m {

class Afio final : public Peripheral {
 public:
  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;

  void reset() override { *this = {}; }

  [[nodiscard]] bool remaps(std::uint32_t bit) const { return (remap_ & bit) != 0; }
  /// The pins of a port that still belong to JTAG or SWD.
  [[nodiscard]] std::uint32_t debug_pins(unsigned port) const;

 private:
  std::uint32_t remap_ = 0;
  unsigned debug_port_ = 0;  ///< SWJ_CFG, which cannot be read back.
};

class Gpio final : public Peripheral {
 public:
  Gpio(System& system, const Afio& afio, unsigned port) : system_(system), afio_(afio), port_(port) {}

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;

  void reset() override;

  // For a peripheral with open-drain outputs.
  void pull_for_peripheral(std::uint32_t pins, std::uint32_t low);
  [[nodiscard]] bool is_wired(std::uint32_t pin) const { return (system_.ports[port_].use.watched & pin) != 0; }
  /// A pin that is on no wire counts as pulled up.
  bool is_held_low(std::uint32_t pin);

 private:
  void configure();
  void drive();
  std::uint32_t levels();

  System& system_;
  const Afio& afio_;
  unsigned port_;

  std::array<std::uint32_t, 2> config_{0x44444444, 0x44444444};
  std::uint32_t output_ = 0;

  std::uint32_t push_pull_ = 0;
  std::uint32_t open_drain_ = 0;
  std::uint32_t pulled_ = 0;
  std::uint32_t alternate_ = 0;
  std::uint32_t analog_ = 0;
  std::uint32_t peripherals_low_ = 0;
  std::uint32_t driven_ = 0;
  std::uint32_t high_ = 0;
};

}  // namespace lcdvp::cortex_m
