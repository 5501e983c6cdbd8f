// An MCU that runs a firmware file, as a module of a user's own testbench. Link lcdvp::mcu.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <systemc>

#include "lcdvp/kit/link.h"

namespace lcdvp {

struct FirmwareConfig {
  std::string path;  ///< An ELF or Intel HEX file.
  std::string wire;  ///< As for --wire: "rs=PB4,e=PB3,db4=PD5,...".
  std::string mcu;   ///< Empty to take it from the ELF.
  std::optional<Frequency> clock;
  std::optional<Time> startup;                ///< When the MCU leaves reset. Both have the command line's defaults.
  std::optional<std::uint8_t> i2c;            ///< The address of a PCF8574 backpack between the MCU and the link.
  Time quantum = 1ms;                         ///< How far the MCU may run ahead of the kernel.
  std::string simulators = LCDVP_ISS_FOLDER;  ///< Where the lcdvp-iss-*.so are, unless $LCDVP_ISS_PATH says.
};

class FirmwareHost : public sc_core::sc_module {
 public:
  /// The MCU runs from time 0 for as long as the simulation does, or until it crashes. Throws std::runtime_error for
  /// a file or a wiring that cannot be used.
  FirmwareHost(const sc_core::sc_module_name& name, const FirmwareConfig& config, Link& link);
  ~FirmwareHost() override;

  /// For ChipBus::set_host(), which the rule `power-on-margin` needs.
  [[nodiscard]] Host host() const;

  /// Each byte that the UART sends.
  std::function<void(char)> on_uart;

  // Inputs take effect as the next quantum begins. They throw std::runtime_error if the MCU has no such input free.
  void send_uart(const std::string& bytes);
  void set_pin(const std::string& name, std::optional<bool> level);
  void press_reset();

  /// Why the firmware has stopped; empty while it runs.
  [[nodiscard]] std::string crash() const;

 private:
  struct Parts;

  void run();

  std::unique_ptr<Parts> parts_;
};

}  // namespace lcdvp
