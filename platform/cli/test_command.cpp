#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/batch.h"
#include "cli/commands.h"
#include "output/json_report.h"
#include "output/text_report.h"
#include "support/text.h"

namespace lcdvp {
namespace {

namespace fs = std::filesystem;

constexpr Time kDefaultLimit = 60s;

/// A file of options alone, which scenarios beside it name as their board, is no test.
bool is_board_file(const std::string& path) {
  try {
    const Scenario scenario = read_scenario(path);
    const Settings& given = scenario.settings;
    return scenario.steps.empty() && !given.has("firmware") && !given.has("capture") && !given.has("expect");
  } catch (const Error&) {
    return false;
  }
}

std::vector<std::string> scenarios_in(const std::string& folder) {
  std::vector<std::string> paths;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    // Editors and archivers leave hidden files such as .#menu.lcd and ._menu.lcd.
    const bool hidden = starts_with(entry.path().filename().string(), ".");
    const std::string path = entry.path().lexically_normal();
    if (!hidden && is_scenario(path) && !entry.is_directory() && !is_board_file(path)) paths.push_back(path);
  }
  if (paths.empty()) throw Error("there is no scenario (*.lcd) in {}", folder);
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::vector<std::string> find_scenarios(const CommandLine& line, const BatchRequest& batch) {
  if (line.paths.empty()) throw Error("name the scenario files or their folder; see 'lcdvp test --help'");
  std::vector<std::string> paths;
  std::set<fs::path> seen;
  for (const std::string& given : line.paths) {
    for (const std::string& path : fs::is_directory(given) ? scenarios_in(given) : std::vector{given}) {
      if (seen.insert(fs::absolute(path).lexically_normal()).second) paths.push_back(path);
    }
  }
  std::vector<std::string> mine;
  for (std::size_t index = batch.shard; index < paths.size(); index += batch.shards) mine.push_back(paths[index]);
  return mine;
}

std::string result_lines(const CaseResult& test, const Terminal& terminal, bool updating) {
  const RunResult& result = test.result;
  if (result.interrupted) return "";
  const char* word = result.ok() ? "ok    " : result.error.empty() ? "FAILED" : "ERROR ";
  std::string text =
      fmt::format("{} {} {}\n", terminal.paint(result.ok() ? Ink::green : Ink::red, word), printable(test.name),
                  terminal.paint(Ink::faint, fmt::format("{:.2f} s", test.seconds)));
  if (result.exit_status() == kExitBadInput) return text;
  for (const PictureFile& file : result.pictures_to_save) {
    if (updating) text += fmt::format("       wrote {}\n", printable(file.path));
  }
  const std::string report = failure_report(result, terminal);
  for (std::size_t start = 0, end = 0; start < report.size(); start = end) {
    end = report.find('\n', start) + 1;
    text += "       " + report.substr(start, end - start);
  }
  return text;
}

/// A mistake's cause goes to standard error, as it does with every command.
void print_result(const CaseResult& test, const Terminal& terminal, bool updating) {
  terminal.print(result_lines(test, terminal, updating));
  if (test.result.exit_status() != kExitBadInput) return;
  Terminal(STDERR_FILENO).print(fmt::format("lcdvp: {}\n", printable(test.result.error)));
}

std::string totals(const std::vector<CaseResult>& tests) {
  const auto count = [&](auto holds) {
    return std::count_if(tests.begin(), tests.end(), [&](const CaseResult& test) { return holds(test.result); });
  };
  const auto passed = count(std::mem_fn(&RunResult::ok));
  const auto unfinished = count(std::mem_fn(&RunResult::interrupted));
  return fmt::format("{}: {} passed, {} failed{}\n", count_of(tests.size(), "scenario"), passed,
                     tests.size() - passed - unfinished,
                     unfinished == 0 ? "" : fmt::format(", {} interrupted", unfinished));
}

}  // namespace

int test_command(const CommandLine& line) {
  Settings settings = line.settings;
  const Batch batch(settings);
  const Terminal& terminal = batch.terminal();
  const bool updating = settings.has("update");

  // A scenario with a mistake is reported before anything runs, and costs no other its result.
  std::vector<CaseResult> tests;
  std::vector<CaseResult> mistaken;
  std::vector<Plan> plans;
  std::vector<RunSpec> specs;
  for (const std::string& path : find_scenarios(line, batch.request())) {
    CaseResult test{path, shell_command(kTest, path, settings)};
    try {
      plans.push_back(make_plan(scenario_for(path, kTest, settings), path));
    } catch (const Error& error) {
      test.result.error = error.what();
      print_result(test, terminal, updating);
      mistaken.push_back(std::move(test));
      continue;
    }
    RunSpec& spec = specs.emplace_back(plans.back().spec);
    spec.wall_clock_limit = spec.wall_clock_limit.value_or(kDefaultLimit);
    tests.push_back(std::move(test));
  }

  batch.run(specs, tests, [&](std::size_t index) {
    RunResult& result = tests[index].result;
    try {
      write_differences(result);
      if (result.error.empty() && !result.displays.empty()) write_outputs(plans[index], result);
    } catch (const Error& error) {
      result.error = error.what();
    }
    print_result(tests[index], terminal, updating);
  });
  tests.insert(tests.end(), mistaken.begin(), mistaken.end());
  terminal.print(totals(tests));
  return batch.finish("lcdvp", tests, test_json);
}

}  // namespace lcdvp
