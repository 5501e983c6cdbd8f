// The keys of a chip file, each with the way into a profile and back.
#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>
#include "lcdvp/character/profile.h"

namespace lcdvp {

struct ChipKey {
  /// Keeps the text that a profile points to.
  using Words = std::deque<std::string>;

  const char* name;
  bool for_graphic;  ///< A graphic chip has it too, as a figure of `five_volts`.
  bool needed;       ///< Unless there is a base.
  /// Throws an Error.
  std::function<void(CharacterProfile& chip, const std::string& value, Words& words)> read;
  std::function<std::string(const CharacterProfile& chip)> write;
};

/// In the order in which they are applied.
const std::vector<ChipKey>& chip_keys();

}  // namespace lcdvp
