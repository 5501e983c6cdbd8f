// A run's result as one page that needs nothing else, and has no script.
#pragma once

#include <string>

#include "run/run_result.h"
#include "run/run_spec.h"

namespace lcdvp {

/// The result must be of a run with `record` set.
std::string html_report(const RunSpec& spec, const RunResult& result, const std::string& title);

}  // namespace lcdvp
