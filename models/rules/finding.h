// A broken rule as data, and where it goes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "lcdvp/rules/rule.h"
#include "lcdvp/rules/units.h"

namespace lcdvp {

/// A host's token for the place in its firmware that caused an access. The models only hand it back. 0 is none.
using Origin = std::uint64_t;

struct Finding {
  Rule rule{};
  Time at{};
  const char* symbol = "";  ///< The datasheet's name for the limit, or what tells two kinds of one rule apart.
  std::optional<Time> measured{};
  std::optional<Time> limit{};
  const char* chip = "";
  Origin origin = 0;
  Origin cause = 0;  ///< For `busy` and `busy-margin`: the origin of the unfinished operation.
  std::string message{};

  [[nodiscard]] Severity severity() const { return info(rule).severity; }
  [[nodiscard]] Time shortfall() const { return measured && limit ? *limit - *measured : Time{}; }
};

class FindingSink {
 public:
  virtual ~FindingSink() = default;

  virtual void report(const Finding& finding) = 0;

  /// Offers a finding before its message is worded. A sink that only counts it returns true, and gets no report().
  virtual bool absorb(const Finding& /*finding*/) { return false; }
};

}  // namespace lcdvp
