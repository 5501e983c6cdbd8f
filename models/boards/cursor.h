// Where a character display's address counter points, and how that shows.
#pragma once

namespace lcdvp {

struct Cursor {
  int row = 0;  ///< Both count from 1, and are 0 where it points to no cell of the glass.
  int column = 0;
  bool underline = false;  ///< Neither shows while the display is off.
  bool blink = false;
};

}  // namespace lcdvp
