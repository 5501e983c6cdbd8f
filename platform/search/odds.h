// How much likelier a byte is from a display's driver than from noise, as a logarithm. The weights are estimates.
#pragma once

#include <array>
#include <cstdint>

namespace lcdvp {

using Odds = std::array<float, 256>;

struct ByteOdds {
  Odds four_bit_instruction;
  Odds eight_bit_instruction;
  Odds latin_text;
  Odds other_text;  ///< Katakana or Cyrillic.
  Odds glyph_row;
  Odds character_data;  ///< Any of those three.
  Odds graphic_instruction;
  Odds graphic_data;
};
const ByteOdds& byte_odds();

/// For bytes of which only the bits in `mask` are known, and the others are 0.
Odds odds_of_bits(const Odds& whole, std::uint8_t mask);

}  // namespace lcdvp
