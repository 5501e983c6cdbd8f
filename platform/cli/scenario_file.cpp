#include "cli/scenario_file.h"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "support/input_file.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr int kDeepestBoard = 8;

bool is_key(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_';
  });
}

bool is_flag(std::string_view word) {
  return std::any_of(all_options().begin(), all_options().end(), [&](const Option& option) {
    return option.takes == Option::kNothing && squeeze(option.name) == squeeze(word);
  });
}

void add_line(Scenario& scenario, std::string_view line, const std::string& where, const std::string& folder) {
  const std::size_t equals = line.find('=');
  const std::string_view key = trim(line.substr(0, equals));
  if (!is_key(key) || (equals == line.npos && !is_flag(key))) {
    return scenario.steps.push_back(parse_step(line, where, folder));
  }
  const Option& option = find_option(key, kInFile);
  const std::string_view value = equals == line.npos ? "yes" : trim(line.substr(equals + 1));
  if (value.empty()) throw Error("{} has no value", option.name);
  scenario.settings.add({&option, unquoted(value), where, folder});
}

Scenario read_lines_of(const std::string& path) {
  Scenario scenario;
  const std::string folder = std::filesystem::path(path).parent_path();
  std::size_t number = 0;
  for (const std::string& whole : read_lines(path)) {
    const std::string where = fmt::format("{}:{}", path, ++number);
    if (whole.find('\0') != std::string::npos) throw Error("{}: this is not a text file", where);
    const std::string_view line = trim(strip_comment(whole));
    if (!line.empty()) at_line(where, [&] { add_line(scenario, line, where, folder); });
  }
  return scenario;
}

}  // namespace

Scenario read_scenario(const std::string& path) {
  Scenario scenario = read_lines_of(path);
  scenario.settings = with_board(scenario.settings);
  return scenario;
}

Settings with_board(const Settings& settings, int depth) {
  const std::vector<Setting> given = settings.distinct(find_option("board", kInFile));
  if (given.empty()) return settings;
  const Setting* named = given.data();
  if (depth == kDeepestBoard) throw Error("{}: board files name each other in a circle", named->where());
  const Scenario board = named->read([&](const std::string&) { return read_lines_of(named->path()); });
  if (!board.steps.empty()) {
    throw Error("{}: a board file has only key = value lines; 'lcdvp test' runs a file with steps",
                board.steps[0].where);
  }
  Settings merged = with_board(board.settings, depth + 1).under(settings);
  merged.erase("board");
  return merged;
}

bool is_scenario(const std::string& path) { return ends_with(lower(path), ".lcd"); }

}  // namespace lcdvp
