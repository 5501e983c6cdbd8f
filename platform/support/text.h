// Small operations on what users type.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lcdvp {

std::string lower(std::string_view text);
std::string upper(std::string_view text);

/// Without white space at either end, no-break spaces included.
std::string_view trim(std::string_view text);

/// The trimmed pieces between any of the `separators`, empty ones left out.
std::vector<std::string> split(std::string_view text, std::string_view separators);

/// Lower-case letters and digits only: "R/W" and "r_w" are both "rw".
std::string squeeze(std::string_view text);

bool starts_with(std::string_view text, std::string_view start);
bool ends_with(std::string_view text, std::string_view end);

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

/// For HTML and XML, in content or in a quoted attribute. Line breaks stay.
std::string escape_markup(std::string_view text);

/// As one word for a POSIX shell.
std::string shell_word(std::string_view text);

}  // namespace lcdvp
