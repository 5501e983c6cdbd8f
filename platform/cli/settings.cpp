#include "cli/settings.h"

#include <algorithm>

#include "run/wiring.h"
#include "scenario/step.h"
#include "support/text.h"

namespace lcdvp {

std::string Setting::where() const {
  return line.empty() ? fmt::format("--{}", option->name) : fmt::format("{}: {}", line, option->name);
}

std::string Setting::path() const {
  if (value.empty()) throw Error("{}: the file's name is empty", where());
  if (value == "-" || value == "/dev/stdout" || value == "/dev/fd/1") return "-";
  return line.empty() ? value : resolve_path(folder, value);
}

void Settings::set(std::string_view name, const std::string& value) {
  erase(name);
  add({&find_option(name, kInFile), value});
}

void Settings::erase(std::string_view name) {
  const auto named = [&](const Setting& setting) { return setting.option->name == name; };
  settings_.erase(std::remove_if(settings_.begin(), settings_.end(), named), settings_.end());
}

// Another way to reach the display replaces this one, and a few wires replace only those pins.
void Settings::give_way_to_wiring(const Settings& stronger) {
  PinMask named = 0;
  for (const Setting& wire : stronger.all("wire")) named |= named_pins(wire.value);
  constexpr PinMask kOfEveryBus = pin::kRs | pin::kE | pin::bit(7);
  const auto brings = [&](const char* name) { return !stronger.all(name).empty() && all(name).empty(); };
  if ((named & kOfEveryBus) == kOfEveryBus || brings("i2c") || brings("fsmc")) {
    if (!all("i2c").empty()) erase("backpack");
    for (const char* name : {"wire", "i2c", "fsmc"}) erase(name);
  }
  for (Setting& setting : settings_) {
    if (setting.option->name != std::string_view("wire")) continue;
    std::vector<std::string> kept;
    for (const std::string& wire : split(setting.value, ",;")) {
      if ((named_pins(wire) & named) == 0) kept.push_back(wire);
    }
    setting.value = fmt::format("{}", fmt::join(kept, ","));
  }
}

Settings Settings::under(const Settings& stronger) const {
  Settings merged = *this;
  merged.give_way_to_wiring(stronger);
  for (const Setting& setting : stronger.settings_) {
    const std::string_view name = setting.option->name;
    if (setting.option->takes != Option::Takes::many) merged.erase(name);
    if (name == "firmware") merged.erase("capture");
    if (name == "capture") merged.erase("firmware");
  }
  merged.settings_.insert(merged.settings_.end(), stronger.settings_.begin(), stronger.settings_.end());
  return merged;
}

const Setting* Settings::one(std::string_view name) const {
  const Setting* found = nullptr;
  for (const Setting& setting : settings_) {
    if (setting.option->name != name) continue;
    if (found != nullptr && found->value != setting.value) {
      throw Error("{} is given twice, as '{}' and as '{}'", setting.where(), excerpt(found->value),
                  excerpt(setting.value));
    }
    found = &setting;
  }
  return found;
}

std::vector<Setting> Settings::all(std::string_view name) const {
  std::vector<Setting> found;
  std::copy_if(settings_.begin(), settings_.end(), std::back_inserter(found),
               [&](const Setting& setting) { return setting.option->name == name; });
  return found;
}

bool Settings::flag(std::string_view name) const {
  return choice(name, {"yes", "true", "on", "1", "no", "false", "off", "0"}).value_or(4) < 4;
}

std::string Settings::path(std::string_view name) const {
  const Setting* setting = one(name);
  return setting == nullptr ? "" : setting->path();
}

std::optional<std::size_t> Settings::choice(std::string_view name, const std::vector<std::string>& choices) const {
  return get(name, [&](const std::string& value) { return choose(value, choices, "value"); });
}

void Settings::refuse(std::initializer_list<std::string_view> names, const std::string& reason) const {
  for (const Setting& setting : settings_) {
    if (std::count(names.begin(), names.end(), setting.option->name) > 0) {
      throw Error("{} {}", setting.where(), reason);
    }
  }
}

std::string Settings::as_arguments(Command command) const {
  std::string words;
  for (const Setting& setting : settings_) {
    if ((setting.option->commands & command) == 0) continue;
    words += fmt::format(" --{}", setting.option->name);
    if (setting.option->takes == Option::Takes::nothing) continue;
    words += (starts_with(setting.value, "-") ? "=" : " ") + shell_word(setting.value);
  }
  return words;
}

}  // namespace lcdvp
