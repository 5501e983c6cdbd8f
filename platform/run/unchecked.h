// The checks that a run's host leaves no way to make.
#pragma once

#include <vector>

#include "run/testbench.h"

namespace lcdvp {

std::vector<Unchecked> unchecked_rules(const RunSpec& spec, const Testbench& bench);

}  // namespace lcdvp
