// The search for a wiring, as a run needs it.
#pragma once

#include "result/run_result.h"
#include "run/run_spec.h"
#include "search/search.h"

namespace lcdvp {

SearchSpec search_for(const RunSpec& spec, Time duration, bool knows_family);

/// If the first display made nonsense of its traffic, and another wiring makes sense, adds a `wiring` note.
void add_wiring_note(const RunSpec& spec, RunResult& result);

}  // namespace lcdvp
