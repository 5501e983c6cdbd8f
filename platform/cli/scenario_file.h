// Reads a scenario or a board file: options as key = value lines, and steps.
#pragma once

#include <string>
#include <vector>

#include "cli/settings.h"
#include "scenario/step.h"

namespace lcdvp {

struct Scenario {
  Settings settings;
  std::vector<Step> steps{};
};

/// With the board file that it names beneath its own options. Throws an Error that starts with the file and the line.
Scenario read_scenario(const std::string& path);

/// `settings`, over those of the board file that they name.
Settings with_board(const Settings& settings, int depth = 0);

/// Whether the name ends in .lcd.
bool is_scenario(const std::string& path);

}  // namespace lcdvp
