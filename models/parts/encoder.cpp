#include "lcdvp/parts/encoder.h"

#include <algorithm>
#include <cstdlib>

namespace lcdvp {
namespace {

using Drive = Part::PinName::Drive;

/// Within its bounce, a contact springs back twice, in the second and the fourth of these.
constexpr int kBounceParts = 4;
constexpr PinMask kContacts = Encoder::kA | Encoder::kB | Encoder::kPress;

}  // namespace

Encoder::Encoder(Time bounce)
    : Part("encoder", {{"a", "clk", Drive::open_drain, true},
                       {"b", "dt", Drive::open_drain, true},
                       {"press", "sw button", Drive::open_drain}}),
      bounce_(bounce) {
  drive(Time{}, {kContacts});
}

void Encoder::turn(Time at, int detents, Time each) {
  if (detents == 0) return;
  turns_.push_back({std::max(at, turned_until_), detents, each});
  turned_until_ = turns_.back().began + each * std::abs(detents);
  wake(at);
}

void Encoder::set_key(Time at, std::size_t /*key*/, bool down) {
  if (down != ((closed_ & kPress) != 0)) move(at, kPress);
  wake(at);
}

void Encoder::move(Time at, PinMask contact) {
  closed_ ^= contact;
  moved_[__builtin_ctz(contact)] = at;
}

// One detent clockwise; the other way, B leads.
//
//   A   ‾\_______/‾‾‾‾‾‾‾‾
//   B   ‾‾‾‾‾\_______/‾‾‾‾
//        |<--  each   -->|
void Encoder::wake(Time at) {
  while (!turns_.empty() && turns_.front().next_quarter() <= at) {
    Turn& turn = turns_.front();
    move(at, (turn.quarters_done % 2 == 0) == (turn.detents > 0) ? kA : kB);
    if (++turn.quarters_done == 4 * std::abs(turn.detents)) turns_.pop_front();
  }
  Time next = turns_.empty() ? kNever : turns_.front().next_quarter();
  PinMask closed = closed_;
  const Time part = bounce_ / kBounceParts;
  for (std::size_t contact = 0; contact < moved_.size(); ++contact) {
    if (at - moved_[contact] >= kBounceParts * part) continue;
    const std::int64_t parts_done = (at - moved_[contact]) / part;
    if (parts_done % 2 == 1) closed ^= pin::bit(contact);
    next = std::min(next, moved_[contact] + (parts_done + 1) * part);
  }
  wake_at(next);
  if (closed != output().driven) drive(at, {kContacts & ~closed, closed});
}

}  // namespace lcdvp
