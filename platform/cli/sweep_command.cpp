#include <algorithm>
#include <cctype>

#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/display_options.h"
#include "report/json_report.h"
#include "report/sweep_grid.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

using Values = std::vector<std::string>;

/// The values that the command line gives an axis, repeated or between commas. A comma between digits is a decimal one.
Values take_axis(Settings& settings, const char* name, const Values& otherwise) {
  Values values;
  for (const Setting& setting : settings.all(name)) {
    std::string text = setting.value;
    const auto digit = [&](std::size_t at) { return std::isdigit(static_cast<unsigned char>(text[at])) != 0; };
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] == ',' && !(at > 0 && digit(at - 1) && digit(at + 1))) text[at] = ';';
    }
    for (const std::string& value : split(text, ";")) {
      if (std::count(values.begin(), values.end(), value) == 0) values.push_back(value);
    }
    if (values.empty()) throw Error("{} has no value", setting.where());
  }
  settings.erase(name);
  return values.empty() ? otherwise : values;
}

class Sweep {
 public:
  Sweep(const std::string& path, Settings command_line)
      : path_(path),
        chips_(take_axis(command_line, "chip", {})),
        supplies_(take_axis(command_line, "vdd", {"5V", "3V"})),
        oscillators_(take_axis(command_line, "fosc", {"slowest", "typical", "fastest"})),
        startups_(take_axis(command_line, "startup", {""})),
        command_line_(command_line),
        scenario_(scenario_for(path, kSweep, command_line)) {
    // Many runs cannot share one file.
    for (const char* name : {"png", "json", "html", "vcd"}) scenario_.settings.erase(name);
    if (chips_.empty()) choose_chips();
    for (const std::string& chip : chips_) {
      for (const std::string& startup : startups_) {
        for (const std::string& vdd : supplies_) {
          for (const std::string& fosc : oscillators_) add_corner(chip, vdd, fosc, startup);
        }
      }
    }
  }

  [[nodiscard]] std::size_t columns() const { return oscillators_.size(); }

  std::vector<RunSpec> specs;
  std::vector<CaseResult> corners;
  std::string remarks;

 private:
  /// Those of the panel's family that can drive it.
  void choose_chips() {
    Values names = chip_names();
    Scenario trial = scenario_;
    if (make_plan(trial, path_).spec.graphic() != nullptr) return chips_.push_back(names.back());
    names.pop_back();
    for (const std::string& name : names) {
      trial.settings.set("chip", name);
      try {
        make_plan(trial, path_);
        chips_.push_back(name);
      } catch (const Error& error) {
        remarks += fmt::format("Left out: {}\n", printable(error.what()));
      }
    }
  }

  void add_corner(const std::string& chip, const std::string& vdd, const std::string& fosc,
                  const std::string& startup) {
    Settings axes;
    axes.set("chip", chip);
    axes.set("vdd", vdd);
    axes.set("fosc", fosc);
    if (!startup.empty()) axes.set("startup", startup);
    const RunSpec& spec = specs.emplace_back(make_plan({scenario_.settings.under(axes), scenario_.steps}, path_).spec);
    if (!startup.empty() && spec.kind != RunSpec::Kind::firmware) throw Error("--startup applies only to firmware");

    const Corner corner{lower(spec.chip_name()), spec.fosc(), spec.vdd(),
                        startup.empty() ? std::nullopt : spec.mcu.startup};
    axes.set("fosc", fmt::format("{:.10g}kHz", corner.fosc.hertz / 1e3));
    const Command single = is_scenario(path_) ? kTest : spec.kind == RunSpec::Kind::capture ? kReplay : kRun;
    Settings options = command_line_.under(axes);
    options.erase("jobs");
    corners.push_back({corner_name(corner), shell_command(single, path_, options), corner});
  }

  std::string path_;
  Values chips_;
  Values supplies_;
  Values oscillators_;
  Values startups_;
  Settings command_line_;
  Scenario scenario_;
};

}  // namespace

int sweep_command(const CommandLine& line) {
  const std::string& path = line.only_path("the firmware, capture or scenario file");
  Settings settings = line.settings;
  const Batch batch(settings);
  Sweep sweep(path, settings);
  batch.run(sweep.specs, sweep.corners, [&](std::size_t index) {
    // Bad input is the same at every corner.
    const RunResult& result = sweep.corners[index].result;
    if (result.exit_status() == kExitBadInput) throw Error("{}", result.error);
  });
  for (const std::string& warning : sweep.corners[0].result.warnings)
    sweep.remarks += "warning " + printable(warning) + '\n';
  batch.terminal().print(sweep.remarks + sweep_grid(sweep.corners, sweep.columns(), batch.terminal()));
  return batch.finish(path, sweep.corners, sweep_json);
}

}  // namespace lcdvp
