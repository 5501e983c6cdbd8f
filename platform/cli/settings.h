// Options as the user gave them, each with where it came from.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options.h"
#include "support/error.h"

namespace lcdvp {

struct Setting {
  const Option* option;
  std::string value;
  std::string line{};    ///< "menu.lcd:3". Empty on the command line.
  std::string folder{};  ///< That paths are relative to.

  /// "--clock", or "menu.lcd:3: clock".
  [[nodiscard]] std::string where() const;
  [[nodiscard]] std::string path() const;

  /// Calls `parser` with the value, and puts where() in front of what it throws.
  template <class Parser>
  auto read(Parser parser) const {
    try {
      return parser(value);
    } catch (const std::exception& error) {
      throw Error("{}: {}", where(), error.what());
    }
  }
};

class Settings {
 public:
  void add(Setting setting) { settings_.push_back(std::move(setting)); }

  /// Gives an option this one value, as if on the command line.
  void set(std::string_view name, const std::string& value);
  void erase(std::string_view name);

  /// These settings, with those of `stronger` in place of them. Checks and inputs add up.
  [[nodiscard]] Settings under(const Settings& stronger) const;

  /// Null if the option is not given. Throws an Error if it is given twice with different values.
  [[nodiscard]] const Setting* one(std::string_view name) const;
  [[nodiscard]] std::vector<Setting> all(std::string_view name) const;
  [[nodiscard]] bool flag(std::string_view name) const;

  /// Empty if the option is not given.
  [[nodiscard]] std::string path(std::string_view name) const;

  template <class Parser>
  [[nodiscard]] auto get(std::string_view name, Parser parser) const {
    const Setting* setting = one(name);
    return setting == nullptr ? std::nullopt : std::optional(setting->read(parser));
  }

  /// The position of the value in `choices`, if the option is given.
  [[nodiscard]] std::optional<std::size_t> choice(std::string_view name, const std::vector<std::string>& choices) const;

  /// Throws an Error with the reason if one of these options is given.
  void refuse(std::initializer_list<std::string_view> names, const std::string& reason) const;

  /// As words for a shell, each after a space; only the options that `command` takes.
  [[nodiscard]] std::string as_arguments(Command command) const;

 private:
  void give_way_to_wiring(const Settings& stronger);

  std::vector<Setting> settings_;
};

}  // namespace lcdvp
