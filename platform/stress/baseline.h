// The undisturbed run that the tries are compared with, and the strobes at which they have their faults.
#pragma once

#include "run/run_spec.h"
#include "stress/fault_kinds.h"
#include "stress/trail.h"

namespace lcdvp {

struct Baseline {
  Time window{};      ///< The strobes of this time are tried, and each try goes on for as long.
  Trail undisturbed;  ///< For twice that.
  Trail after_reset;  ///< Of a reset before the first instruction.
  std::vector<Strobe> strobes;
  std::uint64_t strobe_count = 0;   ///< With those that are not tried.
  std::vector<std::string> places;  ///< Call chains, a frame a line.
};

/// Takes every strobe up to the given number, and then one for each call chain and state of the chip. Throws an Error.
Baseline find_baseline(const RunSpec& spec, Time window, std::size_t all_up_to);

}  // namespace lcdvp
