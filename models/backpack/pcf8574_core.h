// The PCF8574 port expander as plain state: an I2C slave with eight quasi-bidirectional pins.
//
// Not modelled: the interrupt output, the bus's timing limits, and the up to 4 us that the pins take to follow.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>

#include "lcdvp/rules/reporter.h"

namespace lcdvp {

class Pcf8574Core {
 public:
  /// `read_pins` gives the levels of P7..0, and is called at the acknowledge before each byte that the master reads.
  Pcf8574Core(std::uint8_t address, std::function<std::uint8_t()> read_pins);

  /// 0x20 to 0x27, or for the PCF8574A 0x38 to 0x3F.
  static bool is_address(unsigned address) { return address >> 3 == 0x20 >> 3 || address >> 3 == 0x38 >> 3; }

  /// The levels of the bus. When both change at once, SDA counts as having moved while SCL was low.
  void apply(Time at, bool scl, bool sda);

  /// A 0 sinks its pin; a 1 only pulls it up. All are 1 after power-on.
  [[nodiscard]] std::uint8_t latch() const { return latch_; }
  [[nodiscard]] bool pulls_sda() const { return pulls_sda_; }

  /// Reports `i2c-nack` if the master called other addresses, and never this one.
  void finish();

  Reporter& reporter() { return reporter_; }

 private:
  enum class State : std::uint8_t { idle, address, writing, reading };

  void clock_rise(Time at, bool sda);
  void clock_fall();

  std::uint8_t address_;
  std::function<std::uint8_t()> read_pins_;
  Reporter reporter_{"PCF8574", Voltage{5}};

  State state_ = State::idle;
  bool started_ = false;
  bool scl_ = true;
  bool sda_ = true;
  int bits_ = 0;  ///< Clocked in this byte; the ninth is the acknowledge.
  std::uint8_t shift_register_ = 0;
  std::uint8_t latch_ = 0xFF;
  bool pulls_sda_ = false;

  bool ever_addressed_ = false;
  std::optional<Finding> first_nack_;
  std::uint8_t first_other_address_ = 0;
};

}  // namespace lcdvp
