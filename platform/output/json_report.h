// Results as JSON, format 1 (docs/reports.md).
#pragma once

#include <string>
#include <vector>

#include "result/case_result.h"

namespace lcdvp {

std::string run_json(const RunResult& result);
std::string sweep_json(const std::vector<CaseResult>& corners);
std::string test_json(const std::vector<CaseResult>& tests);

}  // namespace lcdvp
