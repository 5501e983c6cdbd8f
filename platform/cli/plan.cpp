#include "cli/plan.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "firmware/firmware.h"
#include "output/png.h"
#include "support/inputs.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

namespace fs = std::filesystem;
using Kind = HostSpec::Kind;

constexpr std::size_t kMostPictures = 5000;

void complete_display(Plan& plan, std::size_t index) {
  const DisplayRequest& asked = plan.displays[index];
  DisplaySpec& display = plan.spec.circuit.displays[index];
  const bool traces_drive = plan.spec.observers.trace && plan.spec.observers.trace->drive;
  if (traces_drive && asked.scan == Scan::lazy)
    throw Error("{} lazy leaves no drive to trace; use pins", asked.scan_where);
  display.common().scan = asked.scan.value_or(traces_drive ? Scan::pins : Scan::lazy);
  try {
    std::visit([](const auto& board) { board.validate(); }, display.board);
  } catch (const std::invalid_argument& error) {
    throw Error("{}{}", asked.line.empty() ? "" : asked.line + ": ", error.what());
  }
}

void check_wiring(const Plan& plan, std::size_t index) {
  const DisplaySpec& display = plan.spec.circuit.displays[index];
  const HostSpec& host = plan.spec.host;
  const std::string& where = plan.displays[index].wire_where;
  const PinMask wired = wired_pins(display.wiring);
  // A capture's channels are found by their names, but for the first display alone.
  if (host.kind == Kind::steps || (host.kind == Kind::capture && index == 0)) return;
  PinMask missing = display.bus_line || display.backpack ? 0 : display.connector().required & ~wired;
  for (const PinMask bus : {wired & kI2cPins, index == 0 ? wired_pins(plan.spec.circuit.usual_i2c) : 0})
    missing |= bus != 0 ? kI2cPins & ~bus : 0;
  if (missing == 0) return;
  if (!where.empty()) throw Error("{}: {} must be wired too", where, wire_names(missing, "and"));
  // A file that is no firmware is the greater mistake.
  if (host.kind == Kind::firmware) at_line(host.mcu.firmware_line, [&] { load_firmware(host.mcu.firmware); });
  if (plan.displays.size() > 1) {
    throw Error("{}: say how {} is connected, as in {}:display,rs=PB4,e=PB3,db4=PD5,..., or i2c=0x27", plan.title,
                display.name, display.name);
  }
  throw Error(
      "{}: say how the display is connected, as in --wire rs=PB4,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2, or --i2c 0x27",
      plan.title);
}

// A keypad's ladder rests at the supply, unless --adc says otherwise.
void rest_analog_buttons(RunSpec& spec) {
  for (Button& button : spec.observers.buttons) {
    if (button.press.kind != Input::Kind::analog) continue;
    button.release.voltage = spec.host.mcu.supply;
    for (const TimedInput& held : spec.script.inputs) {
      const bool same = held.input.kind == Input::Kind::analog && held.input.channel == button.press.channel;
      if (same && held.at == Time{}) button.release.voltage = held.input.voltage;
    }
    spec.script.inputs.push_back({{}, button.release});
  }
}

void check_step(const Step& step, const RunSpec& spec) {
  const Panel& panel = spec.circuit.displays[step.display].common().panel;
  const bool reads_text = step.kind == Step::Kind::until_text || step.kind == Step::Kind::expect_text ||
                          step.kind == Step::Kind::expect_row;
  if (step.drives_bus() && spec.host.kind != Kind::steps)
    throw Error("this step drives the bus, which the firmware or capture does");
  if (step.needs_mcu() && spec.host.kind != Kind::firmware) throw Error("this step needs an MCU; add firmware = FILE");
  if (panel.graphic() && reads_text) throw Error("a graphic panel has no text; use expect picture");
  if (panel.graphic() && step.kind == Step::Kind::nibble) throw Error("the NT7108 has no 4-bit mode");
  if (step.kind == Step::Kind::expect_row && static_cast<int>(step.number) > panel.rows)
    throw Error("a {} panel has no row {}", panel.name(), step.number);
  if (step.kind == Step::Kind::select && step.number >> panel.controllers() != 0) {
    throw Error("a {} panel has {}", panel.name(), count_of(panel.controllers(), "controller"));
  }
}

void note_pictures(const Step& step, Plan& plan, std::set<std::string>& goldens) {
  if (step.kind == Step::Kind::save_picture)
    plan.saved_pictures.emplace(fs::path(step.text).lexically_normal(), step.where);
  if (step.kind == Step::Kind::expect_picture && goldens.insert(step.text).second) {
    note_input(step.text, InputUse::golden);
    std::error_code missing;
    if (fs::file_size(step.text, missing) > kLargestPicture && !missing)
      throw Error("{} is larger than the limit of {} MB for a picture", step.text, kLargestPicture >> 20);
  }
  if (plan.saved_pictures.size() + goldens.size() > kMostPictures)
    throw Error("the steps name more pictures than the limit of {}", kMostPictures);
}

void add_step(const Step& step, RunSpec& spec) {
  if (!step.display_name.empty() && !step.about_a_display())
    throw Error("this step is about no display, so leave out '{}:'", step.display_name);
  check_step(step, spec);
  if (step.kind != Step::Kind::expect_finding) return;
  if (step.display_name.empty()) spec.policy.allowed.insert(step.rule);
  if (step.display_name.empty()) return;
  spec.policy.allowed_on.emplace(step.rule, step.display_name);
  spec.policy.allowed_on.emplace(step.rule, backpack_name(spec.circuit, step.display));
}

void add_steps(const Scenario& scenario, Plan& plan) {
  Script& script = plan.spec.script;
  script.steps = scenario.steps;
  std::vector<std::string> names;
  for (const DisplaySpec& display : plan.spec.circuit.displays) names.push_back(display.name);
  script.steps.name_displays(names);

  Wide total = 0;
  std::set<std::string> goldens;
  for (const Step& step : script.steps) {
    at_line(step.where, [&] {
      add_step(step, plan.spec);
      note_pictures(step, plan, goldens);
    });
    total += step.time.count() + Wide{script.pace.wait.value_or(Time{}).count()} * step.transfers();
    if (total > kLongestTime.count())
      throw Error("{}: the steps{} last longer than the limit of 240 hours", step.where,
                  step.transfers() > 0 ? ", at this pace," : "");
  }
  if (plan.spec.host.kind == Kind::steps && !script.steps.any(&Step::drives_bus)) {
    throw Error("{}: nothing drives the display; add firmware = FILE, capture = FILE, or steps such as command 0x38",
                plan.title);
  }
  plan.spec.policy.has_expectation = !script.final_expectations.empty() || script.steps.any(&Step::expects);
}

bool looks_like_capture(const std::string& path) {
  const std::string extension = lower(fs::path(path).extension().string());
  return is_stream(path) || path == "/dev/stdin" || extension == ".vcd" || extension == ".sr" || extension == ".csv" ||
         extension == ".tsv" || extension == ".txt";
}

}  // namespace

Scenario scenario_for(const std::string& path, Command command, const Settings& command_line) {
  std::vector<std::string> boards;
  Settings stronger = with_board(command_line, boards);
  if (command == kTest || is_scenario(path)) {
    Scenario scenario = read_scenario(path);
    scenario.settings = scenario.settings.under(stronger);
    return scenario;
  }
  if (command == kRun && is_stream(path))
    throw Error("cannot read {}: firmware cannot come from a pipe; for a capture, use 'lcdvp replay'", path);
  if (command == kRun && looks_like_capture(path)) throw Error("{} looks like a capture; use 'lcdvp replay'", path);
  Settings source;
  source.set(command == kReplay || looks_like_capture(path) ? "capture" : "firmware", path);
  return {stronger.under(source)};
}

Plan make_plan(const Scenario& scenario, const std::string& title) {
  Plan plan{read_request(scenario.settings), title};
  for (std::size_t index = 0; index < plan.displays.size(); ++index) complete_display(plan, index);
  plan.spec.host.mcu.supply = plan.spec.circuit.displays[0].electrics().vdd;
  rest_analog_buttons(plan.spec);
  add_steps(scenario, plan);
  for (std::size_t index = 0; index < plan.displays.size(); ++index) check_wiring(plan, index);
  return plan;
}

std::vector<std::string> idle_options(const Settings& command_line, const Plan& plan) {
  const Kind kind = plan.spec.host.kind;
  std::vector<std::string> warnings;
  for (const Option& option : all_options()) {
    const std::string_view name = option.name;
    const char* lacking = nullptr;
    if (name == "button" && !plan.live) lacking = "--live";
    if ((option.topic == Topic::mcu || name == "fsmc") && kind != Kind::firmware) lacking = "firmware";
    if (option.topic == Topic::capture && kind != Kind::capture) lacking = "a capture";
    if (name == "wire" && kind == Kind::steps) lacking = "firmware or a capture";
    if (name == "pace" && kind != Kind::steps) lacking = "steps that drive the bus";
    if (lacking != nullptr && command_line.has(name))
      warnings.push_back(fmt::format("--{} does nothing without {}", name, lacking));
  }
  return warnings;
}

}  // namespace lcdvp
