#include "search/selects.h"
#include <algorithm>
#include <bitset>
#include <optional>
#include <set>
#include <utility>

namespace lcdvp {

namespace {

constexpr std::uint8_t kDisplayOn = 0x3F;
constexpr std::size_t kMostCandidates = 8;

/// A select stands still while data is sent, but for a step to the next chip.
std::vector<unsigned> steady_lines(const std::vector<Written>& writes, std::uint32_t free) {
  std::vector<unsigned> bits;
  for (unsigned bit = 0; bit < 32 && bits.size() < kMostCandidates; ++bit) {
    std::size_t pairs = 0;
    std::size_t moves = 0;
    for (std::size_t index = 1; index < writes.size() && (free >> bit & 1) != 0; ++index) {
      if (!writes[index].is_data || !writes[index - 1].is_data) continue;
      ++pairs;
      moves += (writes[index].word ^ writes[index - 1].word) >> bit & 1;
    }
    if ((free >> bit & 1) != 0 && moves * 32 <= pairs) bits.push_back(bit);
  }
  return bits;
}

// Every write reaches a chip, and every chip is turned on and gets something alone.
std::optional<Selects> try_lines(const std::vector<Written>& writes, std::uint32_t mask, Select kind) {
  Selects selects{kind, {}};
  std::uint32_t on = 0;
  std::uint32_t alone = 0;
  std::uint32_t ordered = 0;
  std::set<std::uint32_t> turned_on;
  bool draws_on_both = false;
  for (const Written& write : writes) {
    const std::uint32_t chips = (kind == Select::high ? write.word : ~write.word) & mask;
    if (chips == 0) return std::nullopt;
    if (!write.is_data && write.value == kDisplayOn) on |= *turned_on.insert(chips).first;
    const bool is_one = (chips & (chips - 1)) == 0;
    draws_on_both = draws_on_both || (write.is_data && !is_one);
    alone |= is_one ? chips : 0;
    if (is_one && write.is_data && (std::exchange(ordered, ordered | chips) & chips) == 0)
      selects.bits.push_back(__builtin_ctz(chips));
  }
  // A picture may lie on one chip of two.
  if (on != mask || (alone != mask && (alone == 0 || std::bitset<32>(mask).count() > 2))) return std::nullopt;
  for (std::uint32_t rest = mask & ~ordered; rest != 0; rest &= rest - 1) selects.bits.push_back(__builtin_ctz(rest));
  if (kind == Select::low && selects.bits.size() == 2 && turned_on.size() == 3 && draws_on_both)
    return Selects{Select::coded, {selects.bits[1], selects.bits[0]}};
  return selects;
}

}  // namespace

std::vector<Selects> find_selects(const std::vector<Written>& writes, std::uint32_t free, Select usual) {
  const std::vector<unsigned> steady = steady_lines(writes, free);
  const Select first = usual == Select::high ? Select::high : Select::low;
  std::vector<Selects> best;
  std::pair<std::size_t, std::size_t> best_rank{};
  for (unsigned choice = 0; choice < 1U << steady.size(); ++choice) {
    const std::size_t count = std::bitset<kMostCandidates>(choice).count();
    std::uint32_t mask = 0;
    for (std::size_t index = 0; index < steady.size(); ++index) mask |= (choice >> index & 1) << steady[index];
    if (count < 2 || count > 4) continue;
    std::optional<Selects> found = try_lines(writes, mask, first);
    if (!found) found = try_lines(writes, mask, first == Select::high ? Select::low : Select::high);
    if (!found) continue;
    // True selects leave most writes to one chip.
    const auto to_one = std::count_if(writes.begin(), writes.end(), [&](const Written& write) {
      return std::bitset<32>((found->kind == Select::high ? write.word : ~write.word) & mask).count() == 1;
    });
    const std::pair<std::size_t, std::size_t> rank(count, to_one);
    if (rank > best_rank) best.clear();
    if (rank >= best_rank) best.push_back(*found);
    best_rank = std::max(best_rank, rank);
  }
  return best;
}

}  // namespace lcdvp
