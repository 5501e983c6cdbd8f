// Turns what a run has left in the models into what is reported.
#pragma once

#include <functional>

#include "lcdvp/boards/board.h"
#include "result/policy.h"
#include "result/run_result.h"

namespace lcdvp {

using SourceFinder = std::function<std::vector<SourceFrame>(Origin)>;

DisplayResult display_result(Board& board);
DisplayResult display_result(DisplayModel& display, Time now);

/// With source lines, if there is a `source_of`, and with causes told from effects.
std::vector<ReportedFinding> reported_findings(const std::vector<FindingLog::Entry>& entries, const Policy& policy,
                                               const SourceFinder& source_of);

/// Gives each finding that is no note the places in the source that it came from.
void add_places(std::vector<ReportedFinding>& findings, const FindingLog& log, const SourceFinder& source_of);

/// Tells causes from effects anew, and puts each cause before its effects.
void find_consequences(std::vector<ReportedFinding>& findings);

}  // namespace lcdvp
