#include "cli/scenario_file.h"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "support/input_file.h"
#include "support/inputs.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr std::size_t kDeepestBoard = 8;
constexpr std::size_t kMostOptions = 50000;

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

void add_line(Scenario& scenario, std::string_view line, std::size_t number, const std::string& where,
              const std::string& folder) {
  const std::size_t equals = line.find('=');
  const std::string_view key = trim(line.substr(0, equals));
  if (!is_key(key) || (equals == line.npos && !is_flag(key))) return scenario.steps.add(line, number);
  if (scenario.settings.size() == kMostOptions)
    throw Error("there are more options than the limit of {}", kMostOptions);
  const Option& option = find_option(key, kInFile);
  const std::string_view value = equals == line.npos ? "yes" : trim(line.substr(equals + 1));
  if (value.empty()) throw Error("{} has no value", option.name);
  scenario.settings.add({&option, unquoted(value), where, folder});
}

Scenario read_lines_of(const std::string& path) {
  Scenario scenario{{}, Steps(path)};
  const std::string folder = std::filesystem::path(path).parent_path();
  std::size_t number = 0;
  for_each_line(path, [&](const std::string& whole) {
    const std::string where = fmt::format("{}:{}", path, ++number);
    if (whole.find('\0') != std::string::npos) throw Error("{}: this is not a text file", where);
    const std::string_view line = trim(strip_comment(whole));
    if (!line.empty()) at_line(where, [&] { add_line(scenario, line, number, where, folder); });
  });
  return scenario;
}

}  // namespace

Scenario read_scenario(const std::string& path) {
  Scenario scenario = read_lines_of(path);
  scenario.settings = with_board(scenario.settings, scenario.boards);
  return scenario;
}

Settings with_board(const Settings& settings, std::vector<std::string>& boards) {
  const std::vector<Setting> given = settings.distinct(find_option("board", kInFile));
  if (given.empty()) return settings;
  const Setting* named = given.data();
  const auto is_it = [file = identity_of(named->path())](const std::string& board) {
    return identity_of(board) == file;
  };
  if (std::any_of(boards.begin(), boards.end(), is_it))
    throw Error("{}: board files name each other in a circle", named->where());
  if (boards.size() == kDeepestBoard)
    throw Error("{}: board files are nested deeper than the limit of {}", named->where(), kDeepestBoard);
  boards.push_back(named->path());
  const Scenario board = named->read([&](const std::string&) { return read_lines_of(named->path()); });
  if (!board.steps.empty()) {
    throw Error("{}: a board file has only key = value lines; 'lcdvp test' runs a file with steps",
                board.steps.at(0).where);
  }
  Settings merged = with_board(board.settings, boards).under(settings);
  merged.erase("board");
  return merged;
}

bool is_scenario(const std::string& path) { return ends_with(lower(path), ".lcd"); }

}  // namespace lcdvp
