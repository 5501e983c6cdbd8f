// A host as the platform sees it: an MCU, a capture, or a scenario's own steps.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "lcdvp/bus/silence.h"
#include "lcdvp/circuit/run_loop.h"
#include "result/input.h"
#include "result/run_result.h"

namespace lcdvp {

/// What a circuit needs of its host, to be wired to it.
class HostPins {
 public:
  virtual ~HostPins() = default;
  virtual void add_ports(Circuit& circuit) = 0;
  /// `user` is what it is wired to, for messages. Throws an Error that lists the pins.
  virtual PartPin take_pin(const std::string& name, const std::string& user) = 0;
  /// One of those goes straight to a display.
  virtual void give_to_display(const std::string& /*name*/, PinMask /*display_pin*/) {}
  /// The pin's own name, where this is an alias.
  [[nodiscard]] virtual std::string pin_name(const std::string& name) const { return name; }
  /// SCL and SDA for a part at this address, where the user has named none. Throws an Error.
  [[nodiscard]] virtual std::pair<std::string, std::string> i2c_pins(std::optional<std::uint8_t> address) const;
  /// A port with all of this display's pins, for a host that needs no wiring.
  virtual Part* own_port(std::size_t /*display*/) { return nullptr; }
};

class RunHost : public CircuitHost, public HostPins {
 public:
  /// Throws an Error unless it can take this input.
  virtual void check(const Input& input) const;
  virtual void give(const Input& /*input*/) {}
  [[nodiscard]] virtual bool has_pin(const std::string& /*name*/) const { return false; }
  /// Throws an Error that lists the pins.
  [[nodiscard]] virtual PartPin find_pin(const std::string& name) const;
  /// Before the start, so that level_of() can tell.
  virtual void watch_pin(const std::string& name) { static_cast<void>(find_pin(name)); }
  /// '0', '1', 'x' or 'z'.
  [[nodiscard]] virtual char level_of(const std::string& /*name*/) const { return 'z'; }
  /// Throws an Error if it has none.
  [[nodiscard]] virtual std::string eeprom() const;
  [[nodiscard]] virtual bool has_uart() const { return false; }
  /// A hash of all that decides what it does next, but for its inputs. Nothing if it cannot tell.
  [[nodiscard]] virtual std::optional<std::uint64_t> fingerprint() const { return std::nullopt; }
  std::function<void(char)> on_uart;
  std::function<void(Time)> on_reset;

  /// From 0 to 1, for a host that comes to an end by itself.
  [[nodiscard]] virtual std::optional<double> progress() const { return std::nullopt; }
  [[nodiscard]] virtual std::string description() const = 0;
  [[nodiscard]] virtual std::vector<std::string> notices() const { return {}; }
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }
  [[nodiscard]] virtual std::vector<SourceFrame> source_of(Origin /*origin*/) const { return {}; }
  [[nodiscard]] virtual std::optional<McuState> state() const { return std::nullopt; }
  /// Nothing for a host that need not reach any display.
  [[nodiscard]] virtual std::optional<Silence> silence() const { return std::nullopt; }
  [[nodiscard]] virtual std::optional<CrashReport> crash() const { return std::nullopt; }
};

}  // namespace lcdvp
