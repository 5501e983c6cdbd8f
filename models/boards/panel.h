// The shape of a module's glass.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lcdvp {

struct Panel {
  enum class Kind : std::uint8_t {
    character,
    split,    ///< One row whose right half is the controller's second line.
    tall,     ///< One row of 5x11 cells.
    graphic,  ///< Columns and rows are dots.
  };

  int columns = 16;
  int rows = 2;
  Kind kind = Kind::character;

  /// "20x4", "16x1-split", "8x1-tall", "128x64". Throws std::invalid_argument with the reason.
  static Panel parse(std::string_view name);

  [[nodiscard]] std::string name() const;
  [[nodiscard]] bool graphic() const { return kind == Kind::graphic; }

  /// NT7108s on a graphic panel; two on a character panel of more than 80 cells.
  [[nodiscard]] int controllers() const;
};

}  // namespace lcdvp
