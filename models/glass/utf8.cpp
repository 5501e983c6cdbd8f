#include "lcdvp/glass/utf8.h"

#include <array>

namespace lcdvp {
namespace {

constexpr std::array<char32_t, 4> kLeastWithTail{0, 0x80, 0x800, 0x10000};

bool is_scalar(char32_t character) { return character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF); }

}  // namespace

std::string to_utf8(std::u32string_view text) {
  constexpr std::array<unsigned, 4> kLead{0x00, 0xC0, 0xE0, 0xF0};
  std::string bytes;
  for (char32_t character : text) {
    if (!is_scalar(character)) character = kReplacementCharacter;
    std::size_t tail = 3;
    while (character < kLeastWithTail[tail]) --tail;
    bytes += static_cast<char>(kLead[tail] | (character >> (6 * tail)));
    while (tail-- > 0) bytes += static_cast<char>(0x80 | ((character >> (6 * tail)) & 0x3F));
  }
  return bytes;
}

std::u32string from_utf8(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    std::size_t tail = 0;
    for (const unsigned least_lead : {0xC0, 0xE0, 0xF0}) tail += lead >= least_lead ? 1 : 0;
    char32_t character = tail == 0 ? lead : lead & (0x3F >> tail);
    bool valid = (lead < 0x80 || (tail > 0 && lead < 0xF8)) && tail < text.size();
    for (std::size_t i = 1; valid && i <= tail; ++i) {
      valid = (text[i] & 0xC0) == 0x80;
      character = character << 6 | (text[i] & 0x3F);
    }
    valid = valid && character >= kLeastWithTail[tail] && is_scalar(character);
    characters += valid ? character : kReplacementCharacter;
    text.remove_prefix(valid ? tail + 1 : 1);
  }
  return characters;
}

bool is_printable(char32_t character) {
  const auto within = [character](char32_t first, char32_t last) { return character >= first && character <= last; };
  return is_scalar(character) && character >= 0x20 && !within(0x7F, 0x9F) && !within(0x2028, 0x202E) &&
         !within(0x2066, 0x2069);
}

}  // namespace lcdvp
