#include "cli/batch.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "report/junit.h"
#include "report/png.h"
#include "run/runner.h"
#include "support/output_file.h"
#include "support/progress_bar.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

std::string take_output(Settings& settings, const char* name) {
  std::string path = settings.path(name);
  if (!path.empty()) check_writable(path);
  settings.erase(name);
  return path;
}

std::size_t cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

}  // namespace

int report_descriptor(const std::vector<std::string>& outputs) {
  return std::count(outputs.begin(), outputs.end(), "-") > 0 ? STDERR_FILENO : STDOUT_FILENO;
}

void write_differences(RunResult& result) {
  for (Failure& failure : result.failures) {
    if (failure.picture_path.empty()) continue;
    const std::string path = std::filesystem::path(failure.picture_path).replace_extension(".diff.png");
    try {
      write_file(path, encode_difference_png(failure.expected, result.picture_with(failure.actual)));
      failure.message += fmt::format("; {} shows extra dots red and missing ones blue", path);
    } catch (const Error& error) {
      failure.message += fmt::format("; {}", error.what());
    }
  }
}

std::string shell_command(Command command, const std::string& path, const Settings& options) {
  return fmt::format("lcdvp {} {}{}", name_of(command), shell_word(starts_with(path, "-") ? "./" + path : path),
                     options.as_arguments(command));
}

Batch::Batch(Settings& settings)
    : json_(take_output(settings, "json")),
      junit_(take_output(settings, "junit")),
      jobs_(settings.get("jobs", [](const std::string& text) { return parse_number(text, 1, 512); }).value_or(cores())),
      terminal_(report_descriptor({json_, junit_})) {
  if (!json_.empty() && json_ == junit_) throw Error("--json and --junit name the same file");
}

void Batch::run(const std::vector<RunSpec>& specs, std::vector<CaseResult>& cases,
                const std::function<void(std::size_t)>& on_result) const {
  ProgressBar progress("running", true);
  std::size_t done = 0;
  for (CaseResult& one : cases) one.result.interrupted = true;
  run_all(specs, {jobs_, [&](std::size_t index, const RunResult& result, double seconds) {
                    cases[index].result = result;
                    cases[index].seconds = seconds;
                    progress.erase();
                    on_result(index);
                    progress.show(static_cast<double>(++done) / static_cast<double>(specs.size()));
                  }});
}

int Batch::finish(const std::string& suite, const std::vector<CaseResult>& cases,
                  std::string (*to_json)(const std::vector<CaseResult>&)) const {
  if (!junit_.empty()) write_file(junit_, junit_xml(suite, cases));
  if (!json_.empty()) write_file(json_, to_json(cases));
  int status = kExitClean;
  for (const CaseResult& one : cases) status = std::max(status, one.result.exit_status());
  return status;
}

}  // namespace lcdvp
