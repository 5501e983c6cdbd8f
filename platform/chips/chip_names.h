// The chips and ROMs that are built in, by the names that people use for them.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "lcdvp/character/profile.h"
#include "lcdvp/graphic/graphic_core.h"

namespace lcdvp {

/// One of the two is null.
struct ChipChoice {
  const CharacterProfile* character = nullptr;
  const GraphicProfile* graphic = nullptr;

  [[nodiscard]] const char* name() const { return graphic != nullptr ? graphic->name : character->name; }
};

const std::vector<ChipChoice>& built_in_chips();
/// Whatever the case, and with or without its last letter.
std::optional<ChipChoice> find_chip(const std::string& typed);
/// Throws an Error that gives the choices, or says how a chip that we lack differs.
ChipChoice chip_named(const std::string& typed);

/// The built-in glyphs that a ROM's name stands for, or null. Where makers share a name, `own`'s wins.
const char* glyphs_named(const std::string& typed, const CharacterProfile& own);
constexpr const char* kRomChoices = "0A, 0B, 0E, A00, A02, cyrillic, F00 or F01";

}  // namespace lcdvp
