// How a character panel's cells hang on its controllers' commons and segments.
#pragma once

#include "lcdvp/boards/panel.h"
#include "lcdvp/character/profile.h"

namespace lcdvp {

class CharacterLayout {
 public:
  struct Place {
    int controller;
    int common;    ///< Of the cell's top row, from 0.
    int position;  ///< Along that common, in cells.
  };

  /// Throws std::invalid_argument, with the reason, if the chip cannot drive the panel.
  CharacterLayout(const Panel& panel, const CharacterProfile& profile);

  [[nodiscard]] Place place(int column, int row) const;

  [[nodiscard]] int cell_height() const { return panel_.kind == Panel::Kind::tall ? 11 : 8; }
  [[nodiscard]] int lines() const { return panel_.rows == 1 && panel_.kind != Panel::Kind::split ? 1 : 2; }

  // For each controller.
  [[nodiscard]] int duty() const { return cell_height() * lines() * blocks_per_line_; }
  [[nodiscard]] int segments() const;

 private:
  [[nodiscard]] int line_cells() const { return panel_.columns * panel_.rows / panel_.controllers() / lines(); }

  Panel panel_;
  int blocks_per_line_;
  int block_cells_;
};

}  // namespace lcdvp
