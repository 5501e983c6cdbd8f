// The 24C02 to 24C512 serial EEPROMs.
#pragma once

#include <array>
#include <map>

#include "lcdvp/circuit/i2c.h"
#include "lcdvp/parts/handles.h"

namespace lcdvp {

struct EepromType {
  const char* name;
  std::size_t size;
  std::size_t page;

  /// Up to the 24C16, the upper bits of a byte's address are the lower ones of the I2C address.
  [[nodiscard]] constexpr bool has_short_addresses() const { return size <= 2048; }
  [[nodiscard]] constexpr unsigned i2c_addresses() const { return has_short_addresses() ? size / 256 : 1; }
  [[nodiscard]] constexpr bool can_be_at(unsigned address) const {
    return address >> 3 == 0x50 >> 3 && address % i2c_addresses() == 0;
  }
};

// Microchip's AT24C series.
constexpr EepromType k24C02{"24C02", 256, 8};
constexpr EepromType k24C04{"24C04", 512, 16};
constexpr EepromType k24C08{"24C08", 1024, 16};
constexpr EepromType k24C16{"24C16", 2048, 16};
constexpr EepromType k24C32{"24C32", 4096, 32};
constexpr EepromType k24C64{"24C64", 8192, 32};
constexpr EepromType k24C128{"24C128", 16384, 64};
constexpr EepromType k24C256{"24C256", 32768, 64};
constexpr EepromType k24C512{"24C512", 65536, 128};

class Eeprom24 final : public I2cPart, public HasRegisters {
 public:
  static constexpr Time kWriteTime = 5ms;

  /// What `contents` leaves out is erased. Throws std::invalid_argument for an address or contents that do not fit.
  explicit Eeprom24(const EepromType& type, std::uint8_t address = 0x50, std::vector<std::uint8_t> contents = {});

  void apply(Time /*at*/, const Pins& outside, Origin /*origin*/) override { protected_ = outside.level(1) == '1'; }
  void power_cycle(Time at, Time back) override;
  [[nodiscard]] bool has_address(std::uint8_t called) const override;
  [[nodiscard]] bool busy(Time at) const override { return at < written_at_; }
  void on_start(Time at, std::uint8_t called, bool reading) override;
  void on_write(Time at, std::uint8_t byte, Origin origin) override;
  std::uint8_t on_read(Time at, Origin origin) override;
  void on_stop(Time at) override;

  [[nodiscard]] std::size_t register_count() const override { return bytes_.size(); }
  std::uint32_t peek(Time /*at*/, std::size_t index) override { return bytes_.at(index); }
  void poke(Time /*at*/, std::size_t index, std::uint32_t value) override {
    bytes_.at(index) = static_cast<std::uint8_t>(value);
  }

 private:
  EepromType type_;
  std::vector<std::uint8_t> bytes_;
  std::map<std::size_t, std::uint8_t> page_;  ///< What waits for the STOP, by address.
  std::size_t counter_ = 0;
  std::size_t new_address_ = 0;
  int address_bytes_due_ = 0;
  Time written_at_ = kLongAgo;
  bool protected_ = false;
};

}  // namespace lcdvp
