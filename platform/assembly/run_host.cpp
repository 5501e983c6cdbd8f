#include "assembly/run_host.h"

#include "support/error.h"

namespace lcdvp {

std::pair<std::string, std::string> HostPins::i2c_pins(std::optional<std::uint8_t> /*address*/) const {
  throw Error("say where the I2C bus is, as in scl=NAME,sda=NAME");
}

PartPin RunHost::find_pin(const std::string& /*name*/) const { throw Error("this needs an MCU"); }

std::string RunHost::eeprom() const { throw Error("this needs an MCU"); }

void RunHost::check(const Input& /*input*/) const { throw Error("this needs an MCU"); }

}  // namespace lcdvp
