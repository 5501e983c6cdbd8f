#include "search/sense.h"
#include <algorithm>
#include <bitset>
#include <utility>
#include "lcdvp/character/registers.h"
#include "search/odds.h"

namespace lcdvp {

namespace {

constexpr float kUnlikely = -2;
constexpr int kWritesToStart = 8;
constexpr int kInstructionsToFunctionSet = 5;

class Tally {
 public:
  void add(std::uint8_t value) { ++counts_[value]; }
  [[nodiscard]] bool has(unsigned first, unsigned last) const {
    return std::any_of(&counts_[first], &counts_[last] + 1, [](unsigned count) { return count > 0; });
  }
  [[nodiscard]] float score(const Odds& odds, unsigned most) const {
    float sum = 0;
    for (std::size_t code = 0; code < counts_.size(); ++code)
      sum += odds[code] * static_cast<float>(std::min(counts_[code], most));
    return sum;
  }
  /// Whether no more than one in `one_in` is unlikely.
  [[nodiscard]] bool is_likely(const Odds& odds, unsigned one_in) const {
    unsigned all = 0;
    unsigned unlikely = 0;
    for (std::size_t code = 0; code < counts_.size(); ++code) {
      all += counts_[code];
      unlikely += odds[code] < kUnlikely ? counts_[code] : 0;
    }
    return unlikely * one_in <= all;
  }

 private:
  std::array<unsigned, 256> counts_{};
};

/// Only an address that is set, and then written to, counts: text that runs on may be a mistake.
std::string panel_for(const std::bitset<128>& used, bool runs_past_twenty) {
  const auto in_columns = [&](int first, int last) {
    int count = 0;
    for (int column = first; column <= last; ++column) count += (used[column] ? 1 : 0) + (used[0x40 + column] ? 1 : 0);
    return count;
  };
  if (in_columns(20, 20) > 0) return "20x4";
  if (runs_past_twenty && in_columns(16, 16) > 0 && in_columns(32, 39) == 0) return "16x4";
  return in_columns(21, 39) > 0 ? "20x4" : in_columns(17, 19) > 0 || in_columns(16, 16) > 1 ? "20x2" : "";
}

}  // namespace

// Glyphs that are sent before it do not count.
bool sets_function(const std::vector<Written>& writes, bool eight_bit) {
  int instructions = 0;
  for (std::size_t index = 0;
       index < std::min(writes.size(), kWritesToFunctionSet) && instructions < kInstructionsToFunctionSet; ++index) {
    if (writes[index].is_data && (writes[0].is_data || (writes[0].value & 0xC0) != 0x40)) {
      ++instructions;
    } else if (!writes[index].is_data) {
      if ((writes[index].value & 0xF0) == (eight_bit ? 0x30 : 0x20)) return true;
      ++instructions;
    }
  }
  return false;
}

Sense character_sense(const std::vector<Written>& writes, bool eight_bit, bool starts_midway) {
  const ByteOdds& odds = byte_odds();
  const Odds& instruction_odds = eight_bit ? odds.eight_bit_instruction : odds.four_bit_instruction;
  Tally instructions;
  Tally first_instructions;
  float worst_of_first = 0;  // One may be a glitch, as the pins leave reset.
  int instructions_seen = 0;
  int last_instruction = -1;
  int echoes = 0;
  std::bitset<8> kinds_before_text;
  Tally text;
  Tally rows;
  bool in_cgram = false;
  const bool started = starts_midway || sets_function(writes, eight_bit);
  int glyph_address = -2;
  bool shifts = false;
  int idle_addresses = 0;
  int address = -1;
  int last_text = -2;
  int counted = 0;  // A table of the font is no text, but it counts up.

  std::bitset<128> used;
  int from_sixteen = -1;  // Characters since an address in column 17, which may be the start of a row.
  bool runs_past_twenty = false;
  for (const Written& write : writes) {
    if (write.is_data) {
      const bool counts_up = !in_cgram && write.value == std::exchange(last_text, write.value) + 1;
      counts_up ? static_cast<void>(++counted) : (in_cgram ? rows : text).add(write.value);
      if (address >= 0 && write.value != ' ') used.set(address);
      if (address >= 0) from_sixteen = address % 0x40 == 16 ? 0 : -1;
      if (from_sixteen >= 0 && ++from_sixteen > 4 && write.value != ' ') runs_past_twenty = true;
      address = -1;
      continue;
    }
    // Some drivers address each row of a glyph.
    if ((write.value & 0xC0) == 0x40 && write.value == std::exchange(glyph_address, write.value) + 1) continue;
    instructions.add(write.value);
    if (last_text < 0 && write.value < 0x40 && instruction_odds[write.value] > kUnlikely)
      kinds_before_text.set(static_cast<std::size_t>(decode_instruction(write.value)));
    if (++instructions_seen <= kWritesToStart) {
      // A clock that is taken for E sees each instruction several times.
      echoes += std::exchange(last_instruction, write.value) == write.value && write.value < 0x10 ? 1 : 0;
      first_instructions.add(write.value);
      worst_of_first = std::min(worst_of_first, instruction_odds[write.value]);
    }
    const Instruction instruction = decode_instruction(write.value);
    in_cgram = instruction == Instruction::set_cgram_address ||
               (in_cgram && write.value > 3 && instruction != Instruction::set_ddram_address);
    shifts = shifts || (write.value & 0xF8) == 0x18 || (write.value & 0xFD) == 0x05;

    // A capture's status reads look like these, if its R/W is overlooked.
    if (instruction == Instruction::set_ddram_address && std::exchange(address, write.value & 0x7F) >= 0)
      ++idle_addresses;
  }
  const float latin = text.score(odds.latin_text, 3);
  const float other = text.score(odds.other_text, 3) - 4;
  const float data = std::max(latin, other) + rows.score(odds.glyph_row, 1) + static_cast<float>(std::min(counted, 40));
  const float start = first_instructions.score(instruction_odds, 1) - worst_of_first;
  const auto has = [&](Instruction one) { return kinds_before_text[static_cast<std::size_t>(one)] ? 1 : 0; };
  const int steps_of_start = has(Instruction::function_set) + has(Instruction::display_control) +
                             has(Instruction::entry_mode_set) +
                             std::max(has(Instruction::clear_display), has(Instruction::return_home));
  const float score = instructions.score(instruction_odds, 2) + data + 3 * static_cast<float>(steps_of_start);
  const bool sound = started && text.has(0, 0xFF) && instructions.is_likely(instruction_odds, eight_bit ? 8 : 5) &&
                     (starts_midway ? instructions.has(1, 0xFF) && start >= 0 && data > 8
                                    : (steps_of_start >= 3 || instructions.is_likely(instruction_odds, 50)) &&
                                          (start > 7 || (start > 2 && data > 30)) && data > -4 &&
                                          (instructions.has(0x0C, 0x0F) ? start + data > 9 : start + data > 20));
  return {score, 2 * static_cast<float>(std::min(idle_addresses, 60) + 2 * echoes), sound,
          shifts ? "" : panel_for(used, runs_past_twenty)};
}

Sense graphic_sense(const std::vector<Written>& writes) {
  const ByteOdds& odds = byte_odds();
  Tally instructions;
  Tally data;
  std::bitset<8> pages_in_order;
  unsigned page = 8;
  int in_a_row = 0;
  int idle = 0;  // Data that is taken for instructions makes long rows of them.
  for (const Written& write : writes) {
    in_a_row = write.is_data ? 0 : in_a_row + 1;
    idle += in_a_row > 16 ? 1 : 0;
    (write.is_data ? data : instructions).add(write.value);
    if (write.is_data || (write.value & 0xF8) != 0xB8) continue;
    if ((write.value & 7U) == std::exchange(page, write.value & 7U) + 1) pages_in_order.set(page);
  }
  const float start = instructions.score(odds.graphic_instruction, 1);
  return {start + data.score(odds.graphic_data, 3) + 2 * static_cast<float>(pages_in_order.count()),
          static_cast<float>(std::min(idle, 60)),
          start > 5 && instructions.has(0x3F, 0x3F) && instructions.has(0xB8, 0xBF) && instructions.has(0x40, 0x7F) &&
              data.has(0, 0xFF) && instructions.is_likely(odds.graphic_instruction, 10)};
}

}  // namespace lcdvp
