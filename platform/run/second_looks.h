// Further runs that add to a run's result: its call chains, the screens round its findings, and what it would show if
// an assumption went the other way.
#pragma once

#include <functional>
#include <vector>
#include "result/run_result.h"
#include "run/run_spec.h"

namespace lcdvp {

struct SecondLook {
  RunSpec spec;
  std::function<void(RunResult& result, RunResult& again)> take;
};

std::vector<SecondLook> second_looks(const RunSpec& spec, const RunResult& result);

}  // namespace lcdvp
