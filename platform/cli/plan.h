// From what the user asked for to a run and its output files, with every mistake found before anything runs.
#pragma once

#include <string>

#include "cli/scenario_file.h"
#include "run/run_result.h"
#include "run/run_spec.h"

namespace lcdvp {

struct Plan {
  RunSpec spec;
  std::string title;

  // Empty where not wanted.
  std::string png;
  std::string json;
  std::string html;
};

/// The scenario at `path`, or one that only names the firmware or capture there, under the command line's options.
Scenario scenario_for(const std::string& path, Command command, const Settings& command_line);

/// Throws an Error.
Plan make_plan(const Scenario& scenario, const std::string& title);

/// Writes the plan's files and the pictures that its steps saved. If one fails, the rest are still written.
void write_outputs(const Plan& plan, const RunResult& result);

}  // namespace lcdvp
