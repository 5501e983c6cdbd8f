#include "cli/find_scenarios.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/scenario_file.h"
#include "support/inputs.h"
#include "support/text.h"

namespace lcdvp {
namespace {

namespace fs = std::filesystem;

/// Links are followed, but no folder is entered twice, and real folders come before links to them.
std::vector<std::string> files_in(const std::string& top) {
  std::vector<std::string> paths;
  std::set<fs::path> entered;
  for (std::set<std::pair<bool, fs::path>> waiting{{false, top}}; !waiting.empty();) {
    const auto [linked, folder] = waiting.extract(waiting.begin()).value();
    if (!entered.insert(fs::canonical(folder)).second) continue;
    std::error_code failed;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, failed)) {
      std::error_code broken;
      // Editors and archivers leave hidden files such as .#menu.lcd and ._menu.lcd.
      if (entry.is_directory(broken)) {
        waiting.emplace(linked || entry.is_symlink(), entry.path());
      } else if (is_scenario(entry.path()) && !starts_with(entry.path().filename().string(), ".")) {
        paths.push_back(entry.path().lexically_normal());
      }
    }
    if (failed) throw Error("cannot read the folder {}: {}", folder.string(), failed.message());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

/// A file of options alone is a board file, and no test. Adds the board files that a scenario reads to `named`.
bool is_board_file(const std::string& path, std::set<std::string>& named) {
  try {
    const Scenario scenario = read_scenario(path);
    const Settings& given = scenario.settings;
    for (const std::string& board : scenario.boards) named.insert(identity_of(board));
    return scenario.steps.empty() && !given.empty() && !given.has("firmware") && !given.has("capture") &&
           !given.has("expect");
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

FoundScenarios find_scenarios(const std::vector<std::string>& given) {
  if (given.empty()) throw Error("name the scenario files or their folder; see 'lcdvp test --help'");
  FoundScenarios found;
  std::set<std::string> seen;
  std::set<std::string> named;
  std::vector<std::string> boards;
  for (const std::string& path : given) {
    std::vector<std::string> paths{path};
    if (fs::is_directory(path)) {
      paths.clear();
      for (const std::string& file : files_in(path)) (is_board_file(file, named) ? boards : paths).push_back(file);
      if (paths.empty()) throw Error("there is no scenario (*.lcd) in {}", path);
    }
    for (const std::string& file : paths) {
      if (seen.insert(fs::absolute(file).lexically_normal().string()).second) found.paths.push_back(file);
    }
  }
  std::copy_if(boards.begin(), boards.end(), std::back_inserter(found.left_out),
               [&](const std::string& board) { return named.count(identity_of(board)) == 0; });
  return found;
}

}  // namespace lcdvp
