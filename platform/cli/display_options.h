// Turns the options that describe the display module into a board's parameters.
#pragma once

#include <string>
#include <vector>

#include "cli/settings.h"
#include "run/run_spec.h"

namespace lcdvp {

/// As --chip takes them: the character controllers, then "nt7108".
std::vector<std::string> chip_names();

/// Fills in `board` and `rom_name`. Throws an Error for parts that do not fit together.
void read_display(const Settings& settings, Scan scan, RunSpec& spec);

}  // namespace lcdvp
