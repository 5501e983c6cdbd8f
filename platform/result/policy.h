// Which findings fail a run.
#pragma once

#include <set>

#include "lcdvp/rules/finding.h"

namespace lcdvp {

struct Policy {
  std::set<Rule> allowed;
  bool strict = false;
  bool stop_on_error = false;

  std::set<std::pair<Rule, std::string>> allowed_on{};  ///< Only for the instance of this name.

  [[nodiscard]] bool allows(const Finding& finding) const {
    return allowed.count(finding.rule) > 0 || allowed_on.count({finding.rule, finding.instance}) > 0;
  }
  [[nodiscard]] bool fails_on(const Finding& finding) const {
    const Severity severity = finding.severity();
    return !allows(finding) && (severity == Severity::error || (strict && severity == Severity::warning));
  }
};

}  // namespace lcdvp
