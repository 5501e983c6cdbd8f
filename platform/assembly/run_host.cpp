#include "assembly/run_host.h"

#include "support/error.h"

namespace lcdvp {

std::pair<std::string, std::string> HostPins::i2c_pins() const {
  throw Error("say where the I2C bus is, as in scl=NAME,sda=NAME");
}

void RunHost::check(const Input& /*input*/) const { throw Error("this needs an MCU"); }

}  // namespace lcdvp
