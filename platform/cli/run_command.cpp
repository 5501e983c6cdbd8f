#include <unistd.h>

#include "cli/batch.h"
#include "cli/commands.h"
#include "output/text_report.h"
#include "run/runner.h"

namespace lcdvp {

int run_command(const CommandLine& line) {
  const std::string& path = line.only_path(line.command == kRun ? "the firmware file" : "the capture file");
  const Scenario scenario = scenario_for(path, line.command, line.settings);
  Plan plan = make_plan(scenario, path);
  ObserverSpec& observers = plan.spec.observers;

  // The child's own standard output goes nowhere.
  const int descriptor = dup(report_descriptor(output_paths(plan)));
  const Terminal terminal(descriptor);
  if (plan.log) observers.log_descriptor = descriptor;
  std::optional<FullScreen> screen;
  if (plan.live) {
    if (!terminal.interactive()) throw Error("--live needs a terminal, and the output goes to a file or a pipe");
    if (observers.log_descriptor >= 0)
      throw Error("--live and --log both need the terminal; --html keeps the transfers");
    observers.live_descriptor = descriptor;
    screen.emplace(descriptor);
  }
  observers.progress = !observers.live() && !(observers.log_descriptor >= 0 && terminal.interactive());

  RunResult result = std::move(run_all({plan.spec})[0]);
  screen.reset();
  if (!result.error.empty()) throw Error("{}", result.error);
  if (result.displays.empty()) return result.exit_status();
  write_differences(result);
  terminal.print(text_report(result, terminal, plan.dots));
  write_outputs(plan, result);
  return result.exit_status();
}

}  // namespace lcdvp
