// How much sense a series of writes makes to a display.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace lcdvp {

struct Written {
  bool is_data;
  std::uint8_t value;
  std::uint32_t word;  ///< All lines, as in Strobes::high.
};

struct Sense {
  float score = 0;      ///< As in odds.h. Repeats of a byte add little.
  float doubt = 0;      ///< To be taken off it, when it is compared with another's.
  bool sound = false;   ///< It is a start, and then something to show.
  std::string panel{};  ///< What the addresses call for, unless that is a 16x2.
};

constexpr std::size_t kWritesToFunctionSet = 70;
/// Whether a Function Set for this width comes at the start, within so many writes at most.
bool sets_function(const std::vector<Written>& writes, bool eight_bit);

Sense character_sense(const std::vector<Written>& writes, bool eight_bit, bool starts_midway);
Sense graphic_sense(const std::vector<Written>& writes);

}  // namespace lcdvp
