#include "cli/plan.h"

#include <algorithm>
#include <filesystem>

#include "cli/display_options.h"
#include "cli/input_options.h"
#include "cli/trace_options.h"
#include "iss/firmware.h"
#include "lcdvp/backpack/pcf8574_core.h"
#include "report/gtkwave.h"
#include "report/html_report.h"
#include "report/json_report.h"
#include "report/png.h"
#include "support/input_file.h"
#include "support/output_file.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

namespace fs = std::filesystem;
using Kind = RunSpec::Kind;

void read_source(const Settings& settings, RunSpec& spec) {
  const Setting* firmware = settings.one("firmware");
  const Setting* capture = settings.one("capture");
  if (firmware != nullptr) settings.refuse({"capture"}, "is a second source; a run has firmware or a capture");
  spec.kind = firmware != nullptr ? Kind::firmware : capture != nullptr ? Kind::capture : Kind::steps;
  if (const Setting* source = firmware != nullptr ? firmware : capture) {
    spec.source = source->path();
    spec.source_line = source->line;
    if (!source->line.empty()) source->read([&](const std::string&) { open_for_reading(spec.source); });
  }
  spec.duration = settings.get("for", parse_time);
  spec.link = static_cast<RunSpec::LinkKind>(settings.choice("link", {"signals", "tlm"}).value_or(1));
  spec.wall_clock_limit = settings.get("timeout", parse_time);

  if (const Setting* mcu = settings.one("mcu")) {
    spec.mcu.name = trim(mcu->value);
    spec.mcu.name_line = mcu->line;
  }
  const auto clock = settings.get("clock", [](const std::string& text) {
    const Frequency frequency = parse_frequency(text);
    if (Range<Frequency>{{1e3}, {200e6}}.contains(frequency)) return frequency;
    throw Error("{} is no clock for an MCU; give 1 kHz to 200 MHz, such as 16MHz", to_text(frequency));
  });
  spec.mcu.clock = clock.value_or(spec.mcu.clock);
  spec.mcu.clock_given = clock.has_value();
  spec.mcu.startup = settings.get("startup", parse_time);

  spec.capture.power_on = settings.get("power-on", parse_signed_time);
  spec.capture.sample_rate = settings.get("sample-rate", parse_frequency);
  spec.capture.time_exponent = settings.get("time-unit", [](const std::string& unit) {
    if (const std::optional<int> exponent = time_unit_exponent(trim(unit))) return *exponent;
    throw Error("unknown unit '{}'; choose from s, ms, us, ns or ps", excerpt(unit));
  });
  if (const Setting* pace = settings.one("pace")) {
    spec.polls = lower(pace->value) == "poll";
    if (!spec.polls) spec.pace = pace->read(parse_time);
  }
}

std::uint8_t parse_i2c_address(const std::string& text) {
  const auto address = static_cast<std::uint8_t>(parse_number(text, 0, 0xFF));
  if (Pcf8574Core::is_address(address)) return address;
  const bool shifted = Pcf8574Core::is_address(address >> 1);
  throw Error("a PCF8574 answers at 0x20 to 0x27, and a PCF8574A at 0x38 to 0x3F{}",
              shifted ? fmt::format("; {} is {} with its R/W bit", to_hex(address), to_hex(address >> 1)) : "");
}

void read_wiring(const Settings& settings, RunSpec& spec, const std::string& title) {
  std::vector<std::string> maps(kBackpackMaps.size());
  std::transform(kBackpackMaps.begin(), kBackpackMaps.end(), maps.begin(), [](const auto& map) { return map.name; });
  if (const auto address = settings.get("i2c", parse_i2c_address)) {
    settings.refuse({"fsmc"}, "and --i2c are two ways to reach the display; choose one");
    if (spec.kind == Kind::steps) settings.refuse({"i2c"}, "needs firmware or a capture; steps drive the bus itself");
    if (spec.common().panel.controllers() > 1) settings.refuse({"i2c"}, "has no pin for this panel's second enable");
    spec.backpack = {*address, kBackpackMaps[settings.choice("backpack", maps).value_or(0)]};
  } else {
    settings.refuse({"backpack"}, "needs --i2c ADDRESS");
  }
  spec.fsmc_line = settings.get("fsmc", [](const std::string& text) {
    const std::string name = lower(trim(text));
    if (!starts_with(name, "a")) throw Error("'{}' is no address line; choose from A0 to A25", excerpt(text));
    return static_cast<unsigned>(parse_number(name.substr(1), 0, 25));
  });

  const Connector connector = spec.connector();
  const std::vector<Setting> wires = settings.all("wire");
  for (const Setting& wire : wires) {
    wire.read([&](const std::string& text) { add_wires(spec.wiring, text, connector); });
    for (const auto& known : spec.wiring) spec.wire_lines.emplace(known.first, wire.line);
  }
  const PinMask missing = connector.required & ~wired_pins(spec.wiring);
  if (spec.kind != Kind::firmware || spec.fsmc_line || missing == 0 || (spec.backpack && wires.empty())) return;
  if (!wires.empty()) throw Error("{}: {} must be wired too", wires[0].where(), wire_names(missing, "and"));
  // A file that is no firmware is the greater mistake.
  at_line(spec.source_line, [&] { load_firmware(spec.source); });
  throw Error(
      "{}: say how the display is connected, as in --wire rs=PB4,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2, or "
      "--i2c 0x27",
      title);
}

void read_checks(const Settings& settings, RunSpec& spec) {
  for (const Setting& expected : settings.all("expect")) {
    if (spec.graphic() != nullptr) throw Error("{}: a graphic panel has no text; compare a picture", expected.where());
    if (expected.value.empty()) throw Error("{}: the text is empty", expected.where());
    Step& step = spec.final_expectations.emplace_back();
    step.kind = Step::Kind::expect_text;
    step.where = expected.line.empty() ? expected.where() : expected.line;
    step.text = expected.value;
  }
  for (const Setting& allowed : settings.all("allow")) {
    allowed.read([&](const std::string& text) {
      for (const std::string& name : split(text, ",; ")) spec.allowed.insert(parse_rule(name));
    });
  }
  spec.strict = settings.flag("strict");
  spec.stop_on_error = settings.flag("stop-on-error");
}

std::string fault_of(const Step& step, const RunSpec& spec) {
  const Panel& panel = spec.common().panel;
  const bool reads_text = step.kind == Step::Kind::until_text || step.kind == Step::Kind::expect_text ||
                          step.kind == Step::Kind::expect_row;
  if (step.drives_bus() && spec.kind != Kind::steps)
    return "this step drives the bus, which the firmware or capture does";
  if (step.needs_mcu() && spec.kind != Kind::firmware) return "this step needs an MCU; add firmware = FILE";
  if (panel.graphic() && reads_text) return "a graphic panel has no text; use expect picture";
  if (panel.graphic() && step.kind == Step::Kind::nibble) return "the NT7108 has no 4-bit mode";
  if (step.kind == Step::Kind::expect_row && static_cast<int>(step.number) > panel.rows) {
    return fmt::format("a {} panel has no row {}", panel.name(), step.number);
  }
  if (step.kind == Step::Kind::select && step.number >> panel.controllers() != 0) {
    return fmt::format("a {} panel has {}", panel.name(), count_of(panel.controllers(), "controller"));
  }
  return "";
}

void read_steps(const Scenario& scenario, RunSpec& spec, const std::string& title) {
  Time total{};
  for (const Step& step : scenario.steps) {
    if (const std::string fault = fault_of(step, spec); !fault.empty()) throw Error("{}: {}", step.where, fault);
    if (step.kind == Step::Kind::expect_finding) spec.allowed.insert(step.rule);
    if (step.kind == Step::Kind::save_picture) at_line(step.where, [&] { check_writable(step.text); });
    total += step.time;
    if (total > kLongestTime) throw Error("{}: the steps last longer than {}", step.where, to_text(kLongestTime));
  }
  spec.steps = scenario.steps;
  if (spec.kind == Kind::steps && std::none_of(spec.steps.begin(), spec.steps.end(), std::mem_fn(&Step::drives_bus))) {
    throw Error("{}: nothing drives the display; add firmware = FILE, capture = FILE, or steps such as command 0x38",
                title);
  }
}

/// No output may take the place of an input or of another output.
void check_outputs(const Plan& plan) {
  const auto identity = [](const std::string& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored) ? fs::path() : fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  std::vector<fs::path> taken{identity(plan.title), identity(plan.spec.source)};
  const std::string vcd = plan.spec.trace ? plan.spec.trace->path : "";
  for (const std::string& path : {plan.png, plan.json, plan.html, vcd, vcd.empty() ? "" : gtkwave_path(vcd)}) {
    if (path.empty()) continue;
    if (!identity(path).empty() && std::count(taken.begin(), taken.end(), identity(path)) > 0) {
      throw Error("cannot write {}: the run already uses it", path == "-" ? "standard output twice" : path);
    }
    taken.push_back(identity(path));
    check_writable(path);
  }
}

bool looks_like_capture(const std::string& path) {
  const std::string extension = lower(fs::path(path).extension().string());
  return extension == ".vcd" || extension == ".sr" || extension == ".csv" || extension == ".tsv" || extension == ".txt";
}

}  // namespace

Scenario scenario_for(const std::string& path, Command command, const Settings& command_line) {
  Settings stronger = with_board(command_line);
  if (command == kTest || is_scenario(path)) {
    Scenario scenario = read_scenario(path);
    scenario.settings = scenario.settings.under(stronger);
    return scenario;
  }
  if (command == kRun && looks_like_capture(path)) throw Error("{} looks like a capture; use 'lcdvp replay'", path);
  Settings source;
  source.set(command == kReplay || looks_like_capture(path) ? "capture" : "firmware", path);
  return {stronger.under(source)};
}

Plan make_plan(const Scenario& scenario, const std::string& title) {
  Settings settings = scenario.settings;
  // One board file serves both the firmware and the captures of a project.
  if (settings.one("capture") == nullptr) settings.erase("initial");

  Plan plan{{}, title, settings.path("png"), settings.path("json"), settings.path("html")};
  RunSpec& spec = plan.spec;
  read_source(settings, spec);
  spec.trace = read_trace(settings);
  const bool traces_drive = spec.trace && spec.trace->drive;
  const bool scans = settings.choice("scan", {"lazy", "pins"}).value_or(traces_drive ? 1 : 0) == 1;
  if (traces_drive && !scans) settings.refuse({"scan"}, "lazy leaves no drive to trace; use pins");
  read_display(settings, scans ? Scan::pins : Scan::lazy, spec);
  if (spec.trace) read_traced_dots(settings, spec.common().panel, *spec.trace);
  read_checks(settings, spec);
  if (spec.kind == Kind::firmware) read_inputs(settings, spec);
  read_steps(scenario, spec, title);
  read_wiring(settings, spec, title);
  spec.record = !plan.html.empty();
  check_outputs(plan);
  return plan;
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
  write(plan.png, [&] { return encode_png(result.picture, result.backlight.value_or(true)); });
  write(plan.html, [&] { return html_report(plan.spec, result, plan.title); });
  write(plan.json, [&] { return run_json(result); });
  if (!fault.empty()) throw Error("{}", fault);
}

}  // namespace lcdvp
