// What a user says of a capture, beyond what its file does.
#pragma once

#include <optional>
#include <string>

#include "lcdvp/rules/units.h"

namespace lcdvp {

struct CaptureSpec {
  std::optional<Frequency> sample_rate;
  std::optional<int> time_exponent;  ///< For times without a unit: the power of ten that makes them picoseconds.
  std::optional<Time> power_on;      ///< On the capture's own time axis.
  std::string path{};
  std::string line{};  ///< "bench.lcd:3", for messages. Empty on the command line.
};

}  // namespace lcdvp
