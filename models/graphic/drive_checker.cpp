#include "lcdvp/graphic/drive_checker.h"

#include <algorithm>
#include <utility>

namespace lcdvp {
namespace {

constexpr Time kMostDelay = 2us;
constexpr std::uint64_t kMostLoneEdges = 20;

}  // namespace

void DriveChecker::edge(Clock& clock, bool high, Time at) {
  const Time since = high ? clock.fell : clock.rose;
  if (since != kLongAgo) reporter_.check(high ? clock.low : clock.high, at - since, at);
  (high ? clock.rose : clock.fell) = at;
}

void DriveChecker::clock_edge(std::size_t phase, bool high, Time at) {
  const Clock& other = phases_[1 - phase];
  if (!high && other.fell != kLongAgo) {
    // A fall while the other phase is still low leaves no gap at all.
    reporter_.check(gaps_[phase], other.rose > other.fell ? at - other.rose : Time{}, at);
  }
  edge(phases_[phase], high, at);
  if (phase == 1) lone_edges_ = 0;
  if (phase == 1 || !has_clk2_ || ++lone_edges_ != kMostLoneEdges) return;
  reporter_.remark(Rule::operating_range, at, "CLK2 stopped",
                   std::string("CLK1 runs, but CLK2 has stopped; the ") + reporter_.chip() +
                       " needs both phases to carry out an operation");
}

void DriveChecker::cl_edge(bool high, Time at) {
  settle(frm_, at);
  if (high) settle(m_, at);
  edge(cl_, high, at);
}

void DriveChecker::follow(Follower& follower, Time cl_edge, Time at) {
  if (at - cl_edge <= kMostDelay || cl_edge == kLongAgo || follower.moved != kLongAgo) return;
  follower.moved = at;
  follower.after_cl = at - cl_edge;
}

void DriveChecker::settle(Follower& follower, Time cl_edge) {
  const Time moved = std::exchange(follower.moved, kLongAgo);
  if (moved == kLongAgo || cl_edge - moved <= kMostDelay) return;
  const Time distance = std::min(follower.after_cl, cl_edge - moved);
  reporter_.report({Rule::drive_timing, moved, follower.symbol, distance, kMostDelay}, [&] {
    return std::string(follower.name) + " moves " + to_text(distance) + " from the edge of CL, " +
           to_text(distance - kMostDelay) + " too far (" + reporter_.chip() + ": " + follower.symbol + " within " +
           to_text(kMostDelay) + ")";
  });
}

}  // namespace lcdvp
