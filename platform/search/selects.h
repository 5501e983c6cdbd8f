// Which lines select a graphic module's chips.
#pragma once

#include <vector>
#include "lcdvp/boards/board_config.h"
#include "search/sense.h"

namespace lcdvp {

struct Selects {
  Select kind;
  std::vector<unsigned>
      bits;  ///< Of Written::word. The chip that is first to get data alone is taken for the left one.

  [[nodiscard]] const char* panel() const {
    return bits.size() == 4 ? "128x128" : bits.size() == 3 || kind == Select::coded ? "192x64" : "128x64";
  }
};

/// Those that fit best, among the lines in `free`. Where both levels give the same picture, it is `usual`.
std::vector<Selects> find_selects(const std::vector<Written>& writes, std::uint32_t free, Select usual);

}  // namespace lcdvp
