// Runs specs in forked children, several at a time. The parent never elaborates or loads an ISS, so a run that
// crashes or hangs costs no other its result.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <vector>

#include "result/run_result.h"
#include "run/run_spec.h"

namespace lcdvp {

struct RunnerOptions {
  std::size_t jobs = 1;

  /// Called as each run ends, with its index, its result and the seconds that it took.
  std::function<void(std::size_t, const RunResult&, double)> on_result{};
};

/// A firmware run with findings is repeated with the shadow stack on, to give them their call chains.
/// After Ctrl-C, runs that have not started come back as interrupted.
std::vector<RunResult> run_all(const std::vector<RunSpec>& specs, const RunnerOptions& options = {});

/// Runs a function in a child, and returns its text. Throws an Error with the child's.
std::string ask_child(const std::function<std::string()>& question);

}  // namespace lcdvp
