#include "cli/input_options.h"

#include <algorithm>
#include <cctype>
#include <map>

#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

std::pair<std::string, std::string> halves(const std::string& text, const char* example) {
  const std::size_t equals = text.find('=', 1);
  if (equals == std::string::npos) throw Error("'{}' has no '='; write it as in {}", excerpt(text), example);
  return {std::string(trim(text.substr(0, equals))), std::string(trim(text.substr(equals + 1)))};
}

/// The input of the step "VERB NAME VALUE", from "NAME=VALUE".
Input held_input(const Setting& setting, const char* verb, const char* example) {
  return setting.read([&](const std::string& text) {
    const auto [name, value] = halves(text, example);
    return parse_step(fmt::format("{} {} {}", verb, name, value), setting.where(), "").input;
  });
}

void add_timed_step(const std::string& text, const std::string& where, std::vector<TimedInput>& inputs) {
  std::size_t start = std::string::npos;
  for (const char* verb : {"uart", "press", "set", "pin", "adc", "reset"})
    start = std::min(start, lower(text).find(verb));
  if (start == 0 || start == std::string::npos) {
    throw Error("give a time and then uart, press, set, adc or reset, as in '500ms press PD7 for 50ms'");
  }
  const Time at = parse_time(text.substr(0, text.find_last_not_of(" :", start - 1) + 1));
  const Step step = parse_step(std::string_view(text).substr(start), where, "");
  inputs.push_back({at, step.input});
  if (step.kind == Step::Kind::press) inputs.push_back({at + step.time, release_of(step.input)});
}

std::string key_bytes(const std::string& name) {
  static const std::map<std::string, std::string> kKeys{{"up", "\x1B[A"},   {"down", "\x1B[B"}, {"right", "\x1B[C"},
                                                        {"left", "\x1B[D"}, {"enter", "\r"},    {"space", " "},
                                                        {"tab", "\t"}};
  if (name.size() == 1) return name;
  const auto key = kKeys.find(lower(name));
  if (key != kKeys.end()) return key->second;
  throw Error("unknown key '{}'; give one character, or up, down, left, right, enter, space or tab", excerpt(name));
}

Button parse_button(const std::string& text, const std::string& where, const RunSpec& spec) {
  const auto [key, target] = halves(text, "a=PD7, a=PD7:high or up=adc0:0.7V");
  std::string words = target;
  std::replace(words.begin(), words.end(), ':', ' ');
  const bool analog = starts_with(lower(words), "adc");
  const Input press = parse_step(analog ? "adc " + words.substr(3) : "press " + words, where, "").input;

  // A keypad's ladder rests at the supply, unless --adc says otherwise.
  Input release = release_of(press);
  release.voltage = spec.vdd();
  for (const TimedInput& held : spec.inputs) {
    const bool same = held.input.kind == Input::Kind::analog && held.input.channel == press.channel;
    if (same && held.at == Time{}) release.voltage = held.input.voltage;
  }
  return {key_bytes(key), fmt::format("{} = {}", key, target), press, release};
}

}  // namespace

void read_inputs(const Settings& settings, RunSpec& spec) {
  for (const Setting& pin : settings.all("pin")) spec.inputs.push_back({{}, held_input(pin, "set", "PD7=0")});
  for (const Setting& adc : settings.all("adc")) spec.inputs.push_back({{}, held_input(adc, "adc", "0=2.5V")});
  for (const Setting& at : settings.all("at")) {
    at.read([&](const std::string& text) { add_timed_step(text, at.where(), spec.inputs); });
  }
  for (const Setting& button : settings.all("button")) {
    spec.buttons.push_back(button.read([&](const auto& text) { return parse_button(text, button.where(), spec); }));
    const Input& rest = spec.buttons.back().release;
    if (rest.kind == Input::Kind::analog) spec.inputs.push_back({{}, rest});
  }
}

}  // namespace lcdvp
