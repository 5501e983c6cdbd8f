// Finds and loads an instruction-set simulator.
#pragma once

#include <string>
#include <vector>

#include "iss/iss_api.h"

namespace lcdvp {

/// Loads lcdvp-iss-NAME.so (avr or stm32) from $LCDVP_ISS_PATH if that is set, or else from `folder`, or without one
/// from beside the executable. Throws an Error. Their licences do not mix, so a process loads only one of the two.
const lcdvp_iss_api& load_iss(const std::string& name, const std::string& folder = "");

std::vector<std::string> mcu_names(const lcdvp_iss_api& api);

}  // namespace lcdvp
