// Turns the options that act on the MCU from outside into inputs and buttons.
#pragma once

#include "cli/settings.h"
#include "run/run_spec.h"

namespace lcdvp {

/// Fills in `inputs` and `buttons`. Throws an Error.
void read_inputs(const Settings& settings, RunSpec& spec);

}  // namespace lcdvp
