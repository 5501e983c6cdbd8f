// Small operations on what users type.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lcdvp/bus/pin_names.h"

namespace lcdvp {

std::string lower(std::string_view text);
std::string upper(std::string_view text);

/// Without white space at either end, no-break spaces included.
std::string_view trim(std::string_view text);

/// The trimmed pieces between any of the `separators`, empty ones left out.
std::vector<std::string> split(std::string_view text, std::string_view separators);

bool starts_with(std::string_view text, std::string_view start);
bool ends_with(std::string_view text, std::string_view end);

/// The length of the quoted text that `text` starts with, quotes included; 0 if it starts with none, and npos if the
/// closing quote is missing.
std::size_t quoted_length(std::string_view text, std::string_view* inside = nullptr);
/// Quotes around a whole value keep its spaces and its '#'.
std::string unquoted(std::string_view value);
/// In the first kind of quotes that does not end inside it, or as it is if there is none.
std::string in_quotes(std::string_view value);

/// Up to a '#' that is outside quotes, and that `is_text` does not claim.
std::string_view before_comment(std::string_view line, bool (*is_text)(std::string_view before) = nullptr);

/// "a, b or c".
std::string list_of(const std::vector<std::string>& items, const char* last = "or");

/// "1 error", "2 errors".
std::string count_of(std::uint64_t count, const char* noun);

/// Valid UTF-8 with every control character spelt out as \xNN, so that it is only text in a terminal or a page.
std::string printable(std::string_view text);

/// Printable, and cut to a length that suits a message.
std::string excerpt(std::string_view text);

/// The name in `choices` that is at most two slips of the finger from `typed`, or nothing.
std::string nearest(std::string_view typed, const std::vector<std::string>& choices);

/// The position of `typed` in `choices`, whatever its case. Throws an Error that lists them.
std::size_t choose(std::string_view typed, const std::vector<std::string>& choices, const char* what);

/// The value that goes with `typed`, whatever its case. Throws an Error that lists the names.
template <class Value>
Value pick(std::string_view typed, const std::vector<std::pair<std::string, Value>>& choices,
           const char* what = "value") {
  std::vector<std::string> names(choices.size());
  for (std::size_t i = 0; i < choices.size(); ++i) names[i] = choices[i].first;
  return choices[choose(typed, names, what)].second;
}

/// For HTML and XML, in content or in a quoted attribute. Line breaks stay.
std::string escape_markup(std::string_view text);

/// As one word for a POSIX shell.
std::string shell_word(std::string_view text);

}  // namespace lcdvp
