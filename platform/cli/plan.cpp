#include "cli/plan.h"

#include <algorithm>
#include <filesystem>

#include "cli/outputs.h"
#include "firmware/firmware.h"
#include "support/output_file.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

namespace fs = std::filesystem;
using Kind = HostSpec::Kind;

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
  if (step.kind == Step::Kind::save_picture) check_writable(step.text);
}

void add_step(Step step, RunSpec& spec) {
  if (!step.display_name.empty()) {
    if (!step.about_a_display()) throw Error("this step is about no display, so leave out '{}:'", step.display_name);
    std::vector<std::string> names;
    for (const DisplaySpec& display : spec.circuit.displays) names.push_back(display.name);
    step.display = choose(step.display_name, names, "display");
    step.display_name = names[step.display];
  }
  check_step(step, spec);
  if (step.kind == Step::Kind::expect_finding && step.display_name.empty()) spec.policy.allowed.insert(step.rule);
  if (step.kind == Step::Kind::expect_finding && !step.display_name.empty()) {
    spec.policy.allowed_on.emplace(step.rule, step.display_name);
    spec.policy.allowed_on.emplace(step.rule, backpack_name(spec.circuit, step.display));
  }
  spec.script.steps.push_back(std::move(step));
}

void add_steps(const Scenario& scenario, Plan& plan) {
  Time total{};
  for (const Step& step : scenario.steps) {
    at_line(step.where, [&] { add_step(step, plan.spec); });
    total += step.time;
    if (total > kLongestTime) throw Error("{}: the steps last longer than {}", step.where, to_text(kLongestTime));
  }
  if (plan.spec.host.kind == Kind::steps &&
      std::none_of(scenario.steps.begin(), scenario.steps.end(), std::mem_fn(&Step::drives_bus))) {
    throw Error("{}: nothing drives the display; add firmware = FILE, capture = FILE, or steps such as command 0x38",
                plan.title);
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
  Plan plan{read_request(scenario.settings), title};
  for (std::size_t index = 0; index < plan.displays.size(); ++index) complete_display(plan, index);
  plan.spec.host.mcu.supply = plan.spec.circuit.displays[0].electrics().vdd;
  rest_analog_buttons(plan.spec);
  add_steps(scenario, plan);
  for (std::size_t index = 0; index < plan.displays.size(); ++index) check_wiring(plan, index);
  const Script& script = plan.spec.script;
  plan.spec.policy.has_expectation = !script.final_expectations.empty() ||
                                     std::any_of(script.steps.begin(), script.steps.end(), std::mem_fn(&Step::expects));
  check_outputs(plan);
  return plan;
}

}  // namespace lcdvp
