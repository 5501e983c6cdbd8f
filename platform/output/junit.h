// Results as JUnit XML, which CI servers read.
#pragma once

#include <string>
#include <vector>

#include "result/case_result.h"

namespace lcdvp {

std::string junit_xml(const std::string& suite, const std::vector<CaseResult>& cases);

}  // namespace lcdvp
