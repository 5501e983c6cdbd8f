#include "lcdvp/bus/rail_check.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace lcdvp {

RailCheck::RailCheck(const sc_core::sc_module_name& name, Reporter& reporter, std::vector<Rail> rails, Voltage vdd,
                     Range<Voltage> vlcd)
    : sc_module(name), reporter_(reporter), rails_(std::move(rails)), vdd_(vdd), vlcd_(vlcd) {
  SC_METHOD(watch);
}

// Rails that move in one instant do so in any order, so they are judged just after it.
void RailCheck::watch() {
  if (!std::exchange(started_, true)) {
    for (const Rail& rail : rails_) {
      if (is_bound(*rail.port)) moved_ |= (*rail.port)->value_changed_event();
    }
  }
  if (moved_.size() == 0) return;  // NOLINT(readability-container-size-empty): empty() is protected
  settled_ = !settled_;
  if (settled_) return next_trigger(sc_core::sc_get_time_resolution());
  check();
  next_trigger(moved_);
}

void RailCheck::check() {
  const auto volts = [](const Rail& rail) { return std::round(read_or(*rail.port, 0) * 1e6) / 1e6; };
  // Signals that nobody has written yet say nothing.
  if (std::all_of(rails_.begin(), rails_.end(), [&](const Rail& rail) { return volts(rail) == 0; })) return;
  std::pair<const char*, Voltage> above{"VDD", vdd_};
  for (const Rail& rail : rails_) {
    if (!is_bound(*rail.port)) continue;
    const auto [name, level] = std::exchange(above, {rail.name, {volts(rail)}});
    if (!(level < above.second)) continue;
    reporter_.remark(Rule::operating_range, kernel_.now(), "rails",
                     std::string(name) + " is " + to_text(level) + ", which is below " + rail.name + " at " +
                         to_text(above.second) + " (" + reporter_.chip() +
                         ": each rail from VDD to V5 is at least as high as the next)");
    break;
  }
  if (is_bound(*rails_.back().port))
    reporter_.check_range(kernel_.now(), "the drive voltage", "VDD - V5",
                          Voltage{std::round((vdd_.volts - volts(rails_.back())) * 1e6) / 1e6}, vlcd_);
}

}  // namespace lcdvp
