#include "lcdvp/glass/text_pattern.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "lcdvp/glass/text_match.h"
#include "lcdvp/glass/utf8.h"

namespace lcdvp {
namespace {

constexpr std::size_t kLongestPattern = 400;

bool is_digit(std::u32string_view text, std::size_t at) {
  return at < text.size() && text[at] >= U'0' && text[at] <= U'9';
}

bool is_decimal_mark(std::u32string_view text, std::size_t at) {
  return at > 0 && at < text.size() && (text[at] == U'.' || text[at] == U',') && is_digit(text, at - 1) &&
         is_digit(text, at + 1);
}

struct Number {
  double value;
  std::size_t end;
};

/// The whole number that starts here, and not the tail of one. A sign after a digit is a dash.
std::optional<Number> number_at(std::u32string_view text, std::size_t at) {
  const auto is_sign = [&](std::size_t place) {
    return place < text.size() && (text[place] == U'-' || text[place] == U'+') && !is_digit(text, place - 1);
  };
  const std::size_t first = is_sign(at) ? at + 1 : at;
  if (!is_digit(text, first) || is_digit(text, at - 1) || is_decimal_mark(text, at - 1) ||
      (first == at && is_sign(at - 1)))
    return std::nullopt;
  Number number{0, first};
  std::size_t mark = 0;
  for (; is_digit(text, number.end) || (mark == 0 && is_decimal_mark(text, number.end)); ++number.end) {
    if (!is_digit(text, number.end))
      mark = number.end;
    else
      number.value = number.value * 10 + (text[number.end] - U'0');
  }
  if (mark != 0) number.value /= std::pow(10.0, number.end - mark - 1);
  if (text[at] == U'-') number.value = -number.value;
  return number;
}

std::u32string_view trimmed(std::u32string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(U' '), text.size()));
  return text.substr(0, text.find_last_not_of(U' ') + 1);
}

std::u32string widened(std::string_view bytes) {
  std::u32string text;
  for (const unsigned char byte : bytes) text += byte;
  return text;
}

}  // namespace

TextPattern::TextPattern(const std::string& pattern) {
  if (pattern.size() > kLongestPattern)
    throw std::invalid_argument("the pattern is longer than the limit of " + std::to_string(kLongestPattern) +
                                " bytes");
  rows_.emplace_back();
  for (const Token& token : parse(fold_alike(pattern))) {
    if (token.literal == U'\n')
      rows_.emplace_back();
    else
      rows_.back().push_back(token);
  }
  bytes_ = parse(widened(pattern));
}

TextPattern::Tokens TextPattern::parse(std::u32string_view text) {
  Tokens tokens;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == U'{') {
      const std::size_t end = text.find(U'}', at);
      if (end == text.npos) throw std::invalid_argument("a { is not closed; {{} stands for the sign itself");
      tokens.push_back(parse_braces(text.substr(at + 1, end - at - 1)));
      at = end;
    } else if (text[at] == U'#' || text[at] == U'?' || text[at] == U'*') {
      tokens.push_back({text[at] == U'#'   ? Token::Kind::digit
                        : text[at] == U'?' ? Token::Kind::character
                                           : Token::Kind::characters});
    } else {
      tokens.push_back({Token::Kind::literal, text[at]});
    }
  }
  return tokens;
}

TextPattern::Token TextPattern::parse_braces(std::u32string_view inside) {
  if (inside.size() == 1 && std::u32string_view(U"#?*{").find(inside[0]) != inside.npos)
    return {Token::Kind::literal, inside[0]};
  Token token{Token::Kind::number};
  const auto read = [](std::u32string_view text, double& end_of_range) {
    text = trimmed(text);
    const std::optional<Number> number = number_at(text, 0);
    if (number) end_of_range = number->value;
    return text.size() == (number ? number->end : 0);
  };
  const std::size_t dots = inside.find(U"..");
  if (read(inside.substr(0, dots), token.least) &&
      read(dots == inside.npos ? inside : inside.substr(dots + 2), token.most) && token.least <= token.most)
    return token;
  throw std::invalid_argument("{" + to_utf8(inside) +
                              "} is no range; write {} for any number, or {18..22.5}, {..5} or {0..}");
}

std::vector<bool> TextPattern::ends(const Tokens& tokens, std::u32string_view text, bool from_start) {
  std::vector<bool> reached(text.size() + 1, !from_start);
  reached[0] = true;
  for (const Token& token : tokens) {
    std::vector<bool> next = token.kind == Token::Kind::characters ? reached : std::vector<bool>(reached.size());
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (token.kind == Token::Kind::characters ? !next[at] : !reached[at]) continue;
      if (token.kind == Token::Kind::number) {
        // It may be padded to its field.
        const std::optional<Number> number = number_at(text, text.find_first_not_of(U' ', at));
        if (number && number->value >= token.least && number->value <= token.most) next[number->end] = true;
      } else if (token.kind == Token::Kind::literal ? text[at] == token.literal
                 : token.kind == Token::Kind::digit ? is_digit(text, at)
                                                    : text[at] != U'\n' && text[at] != U'\r') {
        next[at + 1] = true;
      }
    }
    reached = next;
  }
  return reached;
}

bool TextPattern::shown_in(const std::vector<std::string>& rows) const {
  const auto stands_in = [](const Tokens& tokens, const std::string& row) {
    const std::vector<bool> found = ends(tokens, fold_alike(row), false);
    return std::count(found.begin(), found.end(), true) > 0;
  };
  for (auto first = rows.begin(); rows.end() - first >= static_cast<std::ptrdiff_t>(rows_.size()); ++first) {
    if (std::equal(rows_.begin(), rows_.end(), first, stands_in)) return true;
  }
  return false;
}

bool TextPattern::is_row(const std::string& row) const {
  const std::u32string text = fold_alike(row);
  Tokens tokens = rows_[0];
  while (!tokens.empty() && tokens.back().literal == U' ') tokens.pop_back();
  const std::vector<bool> found = ends(tokens, text, true);
  const auto blank_from = static_cast<std::ptrdiff_t>(text.find_last_not_of(U' ') + 1);
  return rows_.size() == 1 && std::count(found.begin() + blank_from, found.end(), true) > 0;
}

// A number at the very end may have more digits to come.
std::size_t TextPattern::end_in(std::string_view bytes) const {
  std::vector<bool> found = ends(bytes_, widened(bytes), false);
  if (!bytes_.empty() && bytes_.back().kind == Token::Kind::number) found.back() = false;
  const auto first = std::find(found.begin(), found.end(), true);
  return first == found.end() ? std::string::npos : first - found.begin();
}

}  // namespace lcdvp
