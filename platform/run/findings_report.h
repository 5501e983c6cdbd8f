// Turns a run's findings and its crash into what is reported: with source lines, and with causes told from effects.
#pragma once

#include "lcdvp/rules/finding_log.h"
#include "run/run_result.h"
#include "run/run_spec.h"

namespace lcdvp {

class Mcu;

/// `mcu` is null unless firmware ran.
void report_findings(const RunSpec& spec, const FindingLog& log, const Mcu* mcu, RunResult& result);

}  // namespace lcdvp
