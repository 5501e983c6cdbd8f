// A stress run's result for the terminal, as JSON and as JUnit XML.
#pragma once

#include "output/terminal.h"
#include "stress/stress_result.h"

namespace lcdvp {

std::string stress_text(const StressResult& result, const Terminal& terminal);
std::string stress_json(const StressResult& result);
std::string stress_junit(const StressResult& result, const std::string& suite);

}  // namespace lcdvp
