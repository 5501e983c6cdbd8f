#include "lcdvp/rules/reporter.h"

namespace lcdvp {

void Reporter::remark(Rule rule, Time at, const char* symbol, const std::string& message) {
  const Origin origin = std::exchange(origin_, 0);
  report({rule, at, symbol}, [&] { return message; });
  origin_ = origin;
}

Time Reporter::least_passing(Time min) const {
  const Time least = resolution_ > Time{} ? min - resolution_ + Time{1} : min;
  // No stretch turns two changes of one instant, or in the wrong order, into an interval.
  return least > Time{} ? Time{std::llround(std::ceil(static_cast<double>(least.count()) / stretch_))} : least;
}

void Reporter::check_closely(Gauge& gauge, Time measured, Time at) {
  const Limit& limit = gauge.limit;
  if (limit.symbol == nullptr) return;
  const bool exact = exact_instants_ && measured == Time{};
  if (exact && limit.min <= Time{}) return;
  if (!exact && measured >= least_passing(limit.min)) {
    gauge.undecided = true;
    return;
  }
  report({gauge.rule, at, limit.symbol, measured, limit.min}, [&] {
    return std::string(gauge.what) + " is " + to_text(measured) +
           (measured < Time{} ? " (it moved while E was high), " : ", ") + to_text(limit.min - measured) +
           " too short (" + chip_ + " at " + to_text(vdd_) + ": " + limit.symbol + " at least " + to_text(limit.min) +
           ")";
  });
}

}  // namespace lcdvp
