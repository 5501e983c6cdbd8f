// Compares what a user expects with the text on the glass.
#pragma once

#include <string>
#include <vector>

namespace lcdvp {

/// With one code point for all the characters that a ROM draws alike.
std::u32string fold_alike(const std::string& text);

/// Whether `expected` stands within a row. With line breaks, each of its lines must stand within consecutive rows.
/// Characters that a ROM draws alike count as equal: full-width and half-width katakana, the micro sign and mu.
bool shows_text(const std::vector<std::string>& rows, const std::string& expected);

/// Whether the row is `expected`, trailing spaces aside.
bool row_equals(const std::string& row, const std::string& expected);

}  // namespace lcdvp
