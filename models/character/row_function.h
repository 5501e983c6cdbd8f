// Which dots a character controller lights on one common. The lazy picture and the pin scan both come from here.
#pragma once

#include <bitset>
#include <optional>

#include "lcdvp/character/character_core.h"

namespace lcdvp {

/// Bit 0 is the first segment. A row is at most 80 cells of five dots.
using RowDots = std::bitset<400>;

/// The shape of a frame in the chip's present mode.
struct ScanMode {
  int glyph_rows;
  int duty;  ///< Commons that are scanned.
  int row_clocks;
  int cells;  ///< On each common.
};
ScanMode scan_mode(const CharacterCore& core);

/// The DDRAM cell that is drawn at a position (from 0) of a common (from 0). None if that common is not scanned.
std::optional<int> ddram_cell_at(const CharacterCore& core, int common, int position);

/// The CGRAM address of the top row of a code below 0x10.
int cgram_address_of(const CharacterCore& core, std::uint8_t code);

/// With the cursor and the blink, and dark while the display is off.
RowDots row_dots(const CharacterCore& core, int common, Time at);

}  // namespace lcdvp
