// Something done to the MCU from outside.
#pragma once

#include <optional>
#include <string>

#include "lcdvp/rules/units.h"

namespace lcdvp {

struct Input {
  enum class Kind : std::uint8_t { pin, analog, uart, reset };

  Kind kind = Kind::reset;
  std::string text{};           ///< The pin's name, or the bytes for the UART.
  std::optional<bool> level{};  ///< Unset lets go of the pin.
  unsigned channel = 0;
  Voltage voltage{};
  std::string where{};  ///< The option or the line that asked for it, for messages.
};

struct TimedInput {
  Time at{};
  Input input;
  bool implied = false;  ///< The end of a press.
};

/// A key of the live view.
struct Button {
  std::string key;    ///< The bytes that the terminal sends.
  std::string label;  ///< As the user wrote it.
  Input press;
  Input release;
};

}  // namespace lcdvp
