#include "run/run_spec.h"

namespace lcdvp {

const BoardConfig& RunSpec::common() const {
  return std::visit([](const auto& config) -> const BoardConfig& { return config; }, board);
}

Frequency RunSpec::fosc() const {
  if (graphic() != nullptr) return graphic()->chip.fosc;
  return character()->chip.fosc.value_or(character()->profile->execution.reference);
}

Connector RunSpec::module_connector() const {
  PinMask required = pin::kRs | pin::kE;
  if (graphic() == nullptr) {
    if (common().panel.controllers() == 2) required |= pin::kE2;
    return {required | pin::kRw | pin::kDb, required, pin::kDbHigh};
  }
  required |= (pin::kCs1 << graphic()->select_lines()) - pin::kCs1;
  return {required | pin::kRw | pin::kDb | pin::kRstb, required, pin::kDb};
}

Connector RunSpec::connector() const {
  constexpr PinMask kI2c = pin::kScl | pin::kSda;
  return backpack ? Connector{kI2c, kI2c, 0} : module_connector();
}

bool RunSpec::fails_on(Rule rule) const {
  const Severity severity = info(rule).severity;
  return allowed.count(rule) == 0 && (severity == Severity::error || (strict && severity == Severity::warning));
}

}  // namespace lcdvp
