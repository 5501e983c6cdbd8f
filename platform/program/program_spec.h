// A Linux program as a host, and the board that it is taken to run on.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "lcdvp/rules/units.h"

namespace lcdvp {

struct ProgramSpec {
  std::vector<std::string> words;
  std::string folder;  ///< That it runs in; empty for the present one.
  std::string line;    ///< Of the scenario that names it, for messages.
  std::optional<Frequency> i2c_speed;
  Time gpio_time = 1us;
  Time sleep_overrun = 50us;
  std::optional<Time> startup;  ///< Unset if the display has had power for long.
  bool shares_input = false;    ///< It reads lcdvp's standard input, and not what `uart` steps send.

  [[nodiscard]] Time bit_time() const {
    return Time{static_cast<Time::rep>(1e12 / i2c_speed.value_or(Frequency{1e5}).hertz)};
  }
};

}  // namespace lcdvp
