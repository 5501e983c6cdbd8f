// Tells text that was sent as UTF-8 from a ROM's own codes, and says what to send instead.
#pragma once

#include <string>
#include <string_view>
#include "lcdvp/character/rom.h"

namespace lcdvp {

/// The characters of `bytes`, which are all from 0x80, unless those may well be meant as the ROM draws them. `before`
/// and `after` are their neighbours.
std::u32string meant_as_utf8(std::string_view bytes, std::uint8_t before, std::uint8_t after, const CharacterRom& rom);

std::string utf8_advice(std::u32string_view characters, const CharacterRom& rom);

}  // namespace lcdvp
