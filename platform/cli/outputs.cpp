#include "cli/outputs.h"

#include <filesystem>

#include "output/gtkwave.h"
#include "output/html_report.h"
#include "output/json_report.h"
#include "output/png.h"
#include "support/output_file.h"

namespace lcdvp {

namespace fs = std::filesystem;

std::vector<std::string> output_paths(const Plan& plan) {
  std::vector<std::string> paths{plan.json, plan.html};
  for (const DisplayRequest& display : plan.displays) paths.push_back(display.png);
  if (const auto& trace = plan.spec.observers.trace)
    paths.insert(paths.end(), {trace->path, gtkwave_path(trace->path)});
  paths.erase(std::remove(paths.begin(), paths.end(), ""), paths.end());
  return paths;
}

void check_outputs(const Plan& plan) {
  const auto identity = [](const std::string& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored) ? fs::path() : fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  std::vector<fs::path> taken{identity(plan.title), identity(plan.spec.host.path())};
  for (const std::string& path : output_paths(plan)) {
    if (!identity(path).empty() && std::count(taken.begin(), taken.end(), identity(path)) > 0) {
      throw Error("cannot write {}: the run already uses it", path == "-" ? "standard output twice" : path);
    }
    taken.push_back(identity(path));
    check_writable(path);
  }
}

void write_differences(RunResult& result) {
  for (Failure& failure : result.failures) {
    if (failure.picture_path.empty()) continue;
    const std::string path = fs::path(failure.picture_path).replace_extension(".diff.png");
    try {
      write_file(path, encode_difference_png(failure.expected, failure.picture_of(failure.actual)));
      failure.message += fmt::format("; {} shows extra dots red and missing ones blue", path);
    } catch (const Error& error) {
      failure.message += fmt::format("; {}", error.what());
    }
  }
}

void write_outputs(const Plan& plan, const RunResult& result) {
  std::string fault;
  const auto write = [&](const std::string& path, const auto& contents) {
    try {
      if (!path.empty()) write_file(path, contents());
    } catch (const Error& error) {
      if (fault.empty()) fault = error.what();
    }
  };
  for (const PictureFile& file : result.pictures_to_save) write(file.path, [&] { return encode_png(file.picture); });
  for (std::size_t index = 0; index < result.displays.size(); ++index) {
    const DisplayResult& display = result.displays[index];
    write(plan.displays[index].png, [&] { return encode_png(display.picture, display.backlight.value_or(true)); });
  }
  write(plan.html, [&] { return html_report(result, plan.title); });
  write(plan.json, [&] { return run_json(result); });
  if (!fault.empty()) throw Error("{}", fault);
}

}  // namespace lcdvp
