// Finds and loads an instruction-set simulator.
#pragma once

#include <string>
#include <vector>

#include "iss/iss_api.h"

namespace lcdvp {

/// Loads lcdvp-iss-NAME.so from $LCDVP_ISS_PATH if that is set, or else from beside the executable. Throws an Error.
const lcdvp_iss_api& load_iss(const std::string& name);

std::vector<std::string> mcu_names(const lcdvp_iss_api& api);

}  // namespace lcdvp
