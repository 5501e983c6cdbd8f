// Turns the trace options into a TraceSpec.
#pragma once

#include <optional>

#include "cli/settings.h"
#include "run/run_spec.h"

namespace lcdvp {

/// Nothing without --vcd. Throws an Error.
std::optional<TraceSpec> read_trace(const Settings& settings);

/// Adds the dots, once the panel is known. Throws an Error for one that is not on it.
void read_traced_dots(const Settings& settings, const Panel& panel, TraceSpec& trace);

}  // namespace lcdvp
