// One step of a scenario.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lcdvp/bus/core.h"
#include "result/input.h"

namespace lcdvp {

struct Step {
  enum class Kind : std::uint8_t {
    wait,            ///< time
    until_text,      ///< text, time
    until_uart,      ///< text, time
    input,           ///< input
    press,           ///< input, time
    expect_text,     ///< text
    expect_row,      ///< number, text
    expect_uart,     ///< text
    expect_picture,  ///< text, a path
    expect_finding,  ///< rule
    save_picture,    ///< text, a path
    // Without firmware:
    write,   ///< target, bytes
    nibble,  ///< target, bytes
    read,    ///< target, and bytes to expect
    poll,
    select,  ///< number, a bit for each chip
  };

  Kind kind = Kind::wait;
  std::string where;
  std::string display_name;  ///< From "NAME: STEP"; empty for the first display.
  std::size_t display = 0;
  std::string text;
  Time time{};
  unsigned number = 0;
  Rule rule{};
  Register target{};
  std::vector<std::uint8_t> bytes;
  Input input;

  /// How many of them the pace follows.
  [[nodiscard]] std::size_t transfers() const {
    return kind == Kind::write || kind == Kind::nibble || kind == Kind::read
               ? std::max<std::size_t>(bytes.size(), kind == Kind::read ? 1 : 0)
               : 0;
  }
  [[nodiscard]] bool expects() const {
    return kind == Kind::until_text || kind == Kind::until_uart ||
           (kind >= Kind::expect_text && kind <= Kind::expect_finding);
  }
  [[nodiscard]] bool drives_bus() const { return kind >= Kind::write; }
  [[nodiscard]] bool needs_mcu() const {
    return kind == Kind::input || kind == Kind::press || kind == Kind::until_uart || kind == Kind::expect_uart;
  }
  [[nodiscard]] bool about_a_display() const { return kind != Kind::wait && !needs_mcu(); }
  [[nodiscard]] bool takes_time() const { return kind <= Kind::until_uart || kind == Kind::press || drives_bus(); }
};

/// Paths are taken from `folder`. Throws an Error, which does not yet say `where`.
Step parse_step(std::string_view line, const std::string& where, const std::string& folder);

/// What lets go of a pin that `press` holds.
Input release_of(const Input& press);

/// The bytes that "\r", "\n", "\t", "\xNN" and the like stand for. Throws an Error.
std::string unescape(std::string_view text);

/// Whether it can be a part's name: a letter, and then letters, digits, '_' and '-'.
bool is_name(std::string_view text);

/// Throws an Error that lists the rules.
Rule parse_rule(std::string_view name);

/// A line without its comment. A '#' inside quotes is text.
std::string_view strip_comment(std::string_view line);

/// `path` as a file in `folder` means it; a backslash is taken for a slash.
std::string resolve_path(const std::string& folder, std::string path);

}  // namespace lcdvp
