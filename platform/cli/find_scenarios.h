// The scenario files that `lcdvp test` is given, by name or by folder.
#pragma once

#include <string>
#include <vector>

namespace lcdvp {

struct FoundScenarios {
  std::vector<std::string> paths;
  std::vector<std::string> left_out;  ///< Files of options alone that no scenario here names as its board.
};

/// Each once, in the order given, and within a folder by name. Throws an Error for a folder without any.
FoundScenarios find_scenarios(const std::vector<std::string>& given);

}  // namespace lcdvp
