// The MCP23008 and MCP23017 port expanders: one or two ports of eight pins behind eleven registers each.
//
// Not modelled: SDA's slew rate, and the up to 500 ns that the pins take to follow.
#pragma once

#include <array>

#include "lcdvp/circuit/i2c.h"

namespace lcdvp {

class Mcp230xx : public I2cPart {
 public:
  static bool is_address(unsigned address) { return address >> 3 == 0x20 >> 3; }

  void start(const HostTraits& host) override;
  void apply(Time at, const Pins& outside, Origin origin) override;
  void power_cycle(Time at, Time back) override;
  [[nodiscard]] bool busy(Time /*at*/) const override { return in_reset_; }
  void on_start(Time at, std::uint8_t address, bool reading) override;
  void on_write(Time at, std::uint8_t byte, Origin origin) override;
  void after_write(Time at) override;
  std::uint8_t on_read(Time at, Origin origin) override;

 protected:
  /// Throws std::invalid_argument for an address other than 0x20 to 0x27.
  Mcp230xx(const char* chip, unsigned ports, std::uint8_t address);

 private:
  enum Index : std::uint8_t {
    kIodir,
    kIpol,
    kGpinten,
    kDefval,
    kIntcon,
    kIocon,
    kGppu,
    kIntf,
    kIntcap,
    kGpio,
    kOlat,
    kRegisters
  };
  struct Port {
    std::array<std::uint8_t, kRegisters> registers{0xFF};
    std::uint8_t compared = 0;  ///< The levels that a change is measured from.
  };
  struct Place {
    unsigned port;
    unsigned index;
  };

  [[nodiscard]] std::uint8_t iocon() const { return ports_[0].registers[kIocon]; }
  [[nodiscard]] bool paired() const;
  std::optional<Place> take_place();
  [[nodiscard]] Pins port_pins() const;
  [[nodiscard]] std::uint8_t levels(unsigned port, const Pins& outside) const;
  [[nodiscard]] std::uint8_t as_read(unsigned port, std::uint8_t levels) const;
  void watch_inputs(unsigned port);
  bool update(Time at, Origin origin);

  std::vector<Port> ports_;
  Pins outside_;
  std::uint8_t pointer_ = 0;
  bool awaits_pointer_ = false;
  bool in_reset_ = false;
  bool directions_unknown_ = false;
  bool just_changed_ = false;
};

class Mcp23008 final : public Mcp230xx {
 public:
  explicit Mcp23008(std::uint8_t address = 0x20) : Mcp230xx("MCP23008", 1, address) {}
};

class Mcp23017 final : public Mcp230xx {
 public:
  explicit Mcp23017(std::uint8_t address = 0x20) : Mcp230xx("MCP23017", 2, address) {}
};

}  // namespace lcdvp
