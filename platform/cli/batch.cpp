#include "cli/batch.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "output/junit.h"
#include "run/runner.h"
#include "support/output_file.h"
#include "support/progress_bar.h"
#include "support/text.h"

namespace lcdvp {
namespace {

std::size_t cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

}  // namespace

int report_descriptor(const std::vector<std::string>& outputs) {
  return std::count(outputs.begin(), outputs.end(), "-") > 0 ? STDERR_FILENO : STDOUT_FILENO;
}

std::string shell_command(Command command, const std::string& path, const Settings& options) {
  return fmt::format("lcdvp {} {}{}", name_of(command), shell_word(starts_with(path, "-") ? "./" + path : path),
                     options.as_arguments(command));
}

Batch::Batch(Settings& settings)
    : request_(read_request(settings.take({"json", "junit", "jobs", "shard"}))),
      terminal_(report_descriptor({request_.json, request_.batch.junit})) {
  for (const std::string& path : {request_.json, request_.batch.junit}) {
    if (!path.empty()) check_writable(path);
  }
  if (!request_.json.empty() && request_.json == request_.batch.junit)
    throw Error("--json and --junit name the same file");
}

void Batch::run(const std::vector<RunSpec>& specs, std::vector<CaseResult>& cases,
                const std::function<void(std::size_t)>& on_result) const {
  ProgressBar progress("running", true);
  std::size_t done = 0;
  for (CaseResult& one : cases) one.result.interrupted = true;
  run_all(specs,
          {request_.batch.jobs.value_or(cores()), [&](std::size_t index, const RunResult& result, double seconds) {
             cases[index].result = result;
             cases[index].seconds = seconds;
             progress.erase();
             on_result(index);
             progress.show(static_cast<double>(++done) / static_cast<double>(specs.size()));
           }});
}

int Batch::finish(const std::string& suite, const std::vector<CaseResult>& cases,
                  std::string (*to_json)(const std::vector<CaseResult>&)) const {
  if (!request_.batch.junit.empty()) write_file(request_.batch.junit, junit_xml(suite, cases));
  if (!request_.json.empty()) write_file(request_.json, to_json(cases));
  int status = kExitClean;
  for (const CaseResult& one : cases) status = std::max(status, one.result.exit_status());
  return status;
}

}  // namespace lcdvp
