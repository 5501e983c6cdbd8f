#include "capture/survey.h"

#include <algorithm>
#include <array>

#include "lcdvp/graphic/graphic_core.h"

namespace lcdvp {
namespace {

constexpr PinMask kAddress = pin::kRs | pin::kRw;
constexpr PinMask kEnables = pin::kE | pin::kE2;

/// The NT7108's shortest E high time.
constexpr Time kShortestStrobe = 450ns;

}  // namespace

void Survey::apply(Time at, const Pins& pins, Origin /*origin*/) {
  const Pins before = std::exchange(pins_, pins).value_or(pins);
  const PinMask moved = before.high ^ pins.high;
  if ((moved & pin::kRstb) != 0 && reset_edges_.size() < kStrobes) reset_edges_.push_back(at);
  if ((moved & pins.high & kEnables) != 0) rise_ = at;
  if ((moved & before.high & kEnables) != 0) {
    strobes_.push_back({rise_, at, before.high, before.level(pin::kRstb) == '0'});
  }
}

bool Survey::lacks_initialisation() const {
  constexpr int kFirstWrites = 4;
  int writes = 0;
  for (const Strobe& strobe : strobes_) {
    if (strobe.rise == kLongAgo || (strobe.high & pin::kRw) != 0) continue;
    if ((strobe.high & (pin::kRs | 0xE0)) == 0x20) return false;
    if (++writes == kFirstWrites) return true;
  }
  return false;
}

// The halves of a byte have the same RS and R/W, and are closer together than two bytes are.
Survey::Phase Survey::nibble_phase() const {
  std::array<int, 2> splits{};  // By the parity of the first strobe of a pair.
  std::array<int, 2> closer{};
  for (std::size_t i = 0; i + 1 < strobes_.size(); ++i) {
    if (((strobes_[i].high ^ strobes_[i + 1].high) & (kAddress | kEnables)) != 0) ++splits[i % 2];
    if (i + 2 == strobes_.size()) break;
    const Time gap = strobes_[i + 1].fall - strobes_[i].fall;
    const Time next_gap = strobes_[i + 2].fall - strobes_[i + 1].fall;
    if (gap * 9 < next_gap * 8) ++closer[i % 2];
    if (next_gap * 9 < gap * 8) ++closer[1 - i % 2];
  }
  if (splits[0] != splits[1]) return {splits[1] < splits[0], "the changes of RS and R/W"};
  if (closer[0] != closer[1]) return {closer[1] > closer[0], "the gaps between strobes"};
  return {false, nullptr};
}

std::optional<Survey::Chatter> Survey::chatter() const {
  // While the supply rises, the data lines go up and down together.
  const auto is_idle = [](const Strobe& strobe) { return (strobe.high & pin::kDb) % pin::kDb == 0; };
  const auto first_write = std::find_if(strobes_.begin(), strobes_.end(), [&](const Strobe& strobe) {
    return (strobe.high & pin::kRw) == 0 && !is_idle(strobe) &&
           ((strobe.high & pin::kRs) != 0 || GraphicCore::is_instruction(static_cast<std::uint8_t>(strobe.high)));
  });
  if (first_write == strobes_.end()) return std::nullopt;

  Chatter chatter{kLongAgo, 0};
  for (auto strobe = strobes_.begin(); strobe != first_write; ++strobe) {
    const PinMask kind = strobe->high & kAddress;
    const bool is_glitch =
        strobe->fall - strobe->rise < kShortestStrobe || kind == 0 || (strobe->in_reset && kind != pin::kRw);
    if (is_glitch) chatter = {strobe->fall, chatter.edges + 2};
  }
  // One pulse on RESET is the host's own, and is judged.
  const auto edges =
      std::lower_bound(reset_edges_.begin(), reset_edges_.end(), first_write->rise) - reset_edges_.begin();
  if (edges > 2) chatter = {std::max(chatter.end, reset_edges_[edges - 1]), chatter.edges + edges};
  return chatter.edges > 0 ? std::optional(chatter) : std::nullopt;
}

}  // namespace lcdvp
