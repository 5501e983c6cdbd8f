// A PCF8574 on a bus of its own, for a user who has the levels of SCL and SDA and no circuit.
#pragma once

#include <cstdint>
#include <functional>
#include <tuple>

#include "lcdvp/parts/pcf8574.h"

namespace lcdvp {

class Pcf8574Core {
 public:
  /// `read_pins` gives the levels of P7..0, and is called at the acknowledge before each byte that the master reads.
  Pcf8574Core(std::uint8_t address, std::function<std::uint8_t()> read_pins)
      : expander_(address, std::move(read_pins)) {
    bus_.attach(expander_);
    // The levels that it is given are those of the wires, its own pull included.
    HostTraits wires;
    wires.observed = true;
    bus_.start(wires);
  }

  Pcf8574Core(const Pcf8574Core& other) : expander_(other.expander_), bus_(other.bus_) {
    bus_.replace_device(expander_);
  }
  Pcf8574Core& operator=(const Pcf8574Core& other) {
    if (this != &other) std::tie(expander_, bus_) = std::tie(other.expander_, other.bus_);
    bus_.replace_device(expander_);
    return *this;
  }
  ~Pcf8574Core() = default;

  /// 0x20 to 0x27, or for the PCF8574A 0x38 to 0x3F.
  static bool is_address(unsigned address) { return Pcf8574::is_address(address); }

  /// The levels of the bus. When both change at once, SDA counts as having moved while SCL was low.
  void apply(Time at, bool scl, bool sda) {
    bus_.apply(at, {(scl ? I2cBus::kScl : 0) | (sda ? I2cBus::kSda : 0), I2cBus::kScl | I2cBus::kSda},
               reporter().origin());
  }
  /// A 0 sinks its pin; a 1 only pulls it up. All are 1 after power-on.
  [[nodiscard]] std::uint8_t latch() const { return expander_.latch(); }
  [[nodiscard]] bool pulls_sda() const { return bus_.pulls_sda(); }
  /// Reports `i2c-nack` if the master called other addresses, and never this one.
  void finish() { bus_.finish(Time{}); }
  Reporter& reporter() { return expander_.reporter(); }

 private:
  struct Expander : Pcf8574 {
    Expander(std::uint8_t address, std::function<std::uint8_t()> read) : Pcf8574(address), read_pins(std::move(read)) {}
    std::uint8_t on_read(Time /*at*/, Origin /*origin*/) override { return read_pins(); }
    std::function<std::uint8_t()> read_pins;
  };

  Expander expander_;
  I2cBus bus_;
};

}  // namespace lcdvp
