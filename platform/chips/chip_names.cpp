#include "chips/chip_names.h"
#include <algorithm>
#include <array>
#include <cctype>
#include "lcdvp/character/rom.h"
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {

namespace {

struct Lacking {
  const char* name;
  const char* difference;
};

constexpr std::array<Lacking, 4> kLacking{{
    {"WS0010",
     "it drives an OLED, with a graphic mode, four ROMs and a Clear of 6.2 ms, and its own way back into step on four "
     "bits"},
    {"ST7920", "it has 16x16 characters, graphic RAM, an extended instruction set and a serial mode, and is no KS0108"},
    {"ST7032", "it has a second instruction table for its booster and contrast, and I2C or SPI on the chip itself"},
    {"AiP31068", "it has I2C or SPI on the chip itself, with a control byte in place of a backpack's pins"},
}};

}  // namespace

const std::vector<ChipChoice>& built_in_chips() {
  static const std::vector<ChipChoice> kChips = [] {
    std::vector<ChipChoice> chips;
    chips.reserve(kAllCharacterProfiles.size() + kGraphicProfiles.size());
    for (const CharacterProfile* profile : kAllCharacterProfiles) chips.push_back({profile});
    for (const GraphicProfile* profile : kGraphicProfiles) chips.push_back({nullptr, profile});
    return chips;
  }();
  return kChips;
}

std::optional<ChipChoice> find_chip(const std::string& typed) {
  for (const ChipChoice& chip : built_in_chips()) {
    const std::string name = lower(chip.name());
    const bool ends_in_letter = std::isalpha(static_cast<unsigned char>(name.back())) != 0;
    if (squeeze(typed) == name || (ends_in_letter && squeeze(typed) + name.back() == name)) return chip;
  }
  return std::nullopt;
}

ChipChoice chip_named(const std::string& typed) {
  if (const std::optional<ChipChoice> chip = find_chip(typed)) return *chip;
  for (const Lacking& chip : kLacking) {
    if (starts_with(squeeze(typed), lower(chip.name)))
      throw Error("the {} is not modelled: {}", chip.name, chip.difference);
  }
  std::vector<std::string> names;
  for (const ChipChoice& chip : built_in_chips()) names.push_back(lower(chip.name()));
  return built_in_chips()[choose(typed, names, "chip")];
}

const char* glyphs_named(const std::string& typed, const CharacterProfile& own) {
  std::vector<const CharacterProfile*> profiles{&own};
  profiles.insert(profiles.end(), kAllCharacterProfiles.begin(), kAllCharacterProfiles.end());
  for (const CharacterProfile* profile : profiles) {
    for (const RomOption& rom : profile->roms) {
      if (rom.name != nullptr && (squeeze(typed) == lower(rom.name) || squeeze(typed) == lower(rom.glyphs)))
        return rom.glyphs;
    }
  }
  return nullptr;
}

}  // namespace lcdvp
