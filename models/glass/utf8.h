// UTF-8, for the text on the glass.
#pragma once

#include <string>
#include <string_view>

namespace lcdvp {

constexpr char32_t kReplacementCharacter = 0xFFFD;

std::string to_utf8(std::u32string_view text);

/// Each byte that is not part of a valid sequence becomes U+FFFD.
std::u32string from_utf8(std::string_view text);

/// False for controls, for marks that change the direction of text, and for numbers that are no character.
bool is_printable(char32_t character);

}  // namespace lcdvp
