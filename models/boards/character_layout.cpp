#include "lcdvp/boards/character_layout.h"

#include <algorithm>
#include <stdexcept>

#include "lcdvp/character/registers.h"
#include "lcdvp/character/rom.h"

namespace lcdvp {

CharacterLayout::CharacterLayout(const Panel& panel, const CharacterProfile& profile)
    : panel_(panel),
      blocks_per_line_(profile.drive.blocks_per_line),
      block_cells_(profile.drive.extension_port ? CharacterRegisters::kDdramSize
                                                : profile.drive.segments / Glyph::kColumns) {
  Panel::parse(panel.name());  // Refuses a shape that was filled in by hand, and that no module has.
  const auto refuse = [&](const std::string& reason) {
    return std::invalid_argument(std::string("the ") + profile.name + " cannot drive a " + panel.name() +
                                 " panel: " + reason);
  };
  if (panel.graphic()) throw refuse("it is a character controller, and a graphic panel needs the NT7108");
  if (panel.kind == Panel::Kind::tall && !profile.font.tall_font) throw refuse("it has no 5x11 font");
  const int longest = block_cells_ * blocks_per_line_;
  if (!profile.drive.extension_port && (panel.rows > 2 || line_cells() > longest)) {
    throw refuse("it has no extension port, and drives up to " + std::to_string(longest) + "x2");
  }
}

CharacterLayout::Place CharacterLayout::place(int column, int row) const {
  int controller = 0;
  int line = row % 2;
  int position = column;
  if (panel_.kind == Panel::Kind::split) {
    line = column / line_cells();
    position = column % line_cells();
  } else if (panel_.controllers() == 2) {
    controller = row / 2;
  } else {
    position += row / 2 * panel_.columns;  // Rows 3 and 4 continue lines 1 and 2.
  }
  return {controller, (line * blocks_per_line_ + position / block_cells_) * cell_height(), position % block_cells_};
}

int CharacterLayout::segments() const { return std::min(line_cells(), block_cells_) * Glyph::kColumns; }

}  // namespace lcdvp
