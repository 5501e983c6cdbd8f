// From what the user asked for to a run and its output files, with every mistake found before anything runs.
#pragma once

#include <string>

#include "cli/request.h"
#include "cli/scenario_file.h"
#include "result/run_result.h"

namespace lcdvp {

/// A request whose parts are known to fit together.
struct Plan : Request {
  std::string title;
};

/// The scenario at `path`, or one that only names the firmware or capture there, under the command line's options.
Scenario scenario_for(const std::string& path, Command command, const Settings& command_line);

/// Throws an Error.
Plan make_plan(const Scenario& scenario, const std::string& title);

}  // namespace lcdvp
