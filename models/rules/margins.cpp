#include "lcdvp/rules/margins.h"

#include <algorithm>

namespace lcdvp {

void Margins::add(const Margin& margin) {
  for (Margin& known : limits) {
    if (known.what == margin.what && known.limit == margin.limit) {
      known.worst = std::min(known.worst, margin.worst);
      known.undecided = known.undecided || margin.undecided;
      return;
    }
  }
  limits.push_back(margin);
}

void Margins::add(const Gauge& gauge) {
  if (gauge.limit.symbol == nullptr || gauge.worst == kNever) return;
  add(Margin{gauge.rule, gauge.what, gauge.limit.symbol, gauge.limit.min, gauge.worst, gauge.undecided});
}

}  // namespace lcdvp
