// The PCF8574 port expander: an I2C slave with eight quasi-bidirectional pins. A 0 sinks its pin, and a 1 only pulls
// it up.
//
// Not modelled: the interrupt output, and the up to 4 us that the pins take to follow.
#pragma once

#include "lcdvp/circuit/i2c.h"

namespace lcdvp {

class Pcf8574 : public I2cPart {
 public:
  /// Throws std::invalid_argument for an address that no PCF8574 has.
  explicit Pcf8574(std::uint8_t address = 0x27);

  /// 0x20 to 0x27, or for the PCF8574A 0x38 to 0x3F.
  static bool is_address(unsigned address) { return address >> 3 == 0x20 >> 3 || address >> 3 == 0x38 >> 3; }
  /// All bits are 1 after power-on.
  [[nodiscard]] std::uint8_t latch() const { return latch_; }

  void start(const HostTraits& host) override;
  void on_write(Time at, std::uint8_t byte, Origin origin) override;
  void after_write(Time at) override;
  std::uint8_t on_read(Time at, Origin origin) override;

 private:
  void put(Time at, Origin origin);

  std::uint8_t latch_ = 0xFF;
  bool just_changed_ = false;
};

}  // namespace lcdvp
