// Text with places for what changes:
//
//   #  a digit      ?  a character      *  any characters      {#}  that sign itself
//   {}  a number, such as -12.5         {18..22.5}  one in that range, either end of which may be left out
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace lcdvp {

class TextPattern {
 public:
  /// Throws std::invalid_argument, with the reason.
  explicit TextPattern(const std::string& pattern);

  /// As shows_text() and row_equals().
  [[nodiscard]] bool shown_in(const std::vector<std::string>& rows) const;
  [[nodiscard]] bool is_row(const std::string& row) const;
  /// Where its first match in a stream of bytes ends, or npos. Only a line break of its own matches one.
  [[nodiscard]] std::size_t end_in(std::string_view bytes) const;

 private:
  struct Token {
    enum class Kind : std::uint8_t { literal, digit, character, characters, number };

    Kind kind = Kind::literal;
    char32_t literal = 0;
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();
  };
  using Tokens = std::vector<Token>;

  static Tokens parse(std::u32string_view text);
  static Token parse_braces(std::u32string_view inside);
  /// For each place in the text, whether a match ends there.
  static std::vector<bool> ends(const Tokens& tokens, std::u32string_view text, bool from_start);

  std::vector<Tokens> rows_;
  Tokens bytes_;
};

}  // namespace lcdvp
