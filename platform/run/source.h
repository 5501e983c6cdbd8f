// Where a run's pin changes come from: firmware, a capture, or a scenario's own steps.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lcdvp/kit/link.h"

namespace lcdvp {

class Source {
 public:
  virtual ~Source() = default;

  [[nodiscard]] virtual Host host() const = 0;
  [[nodiscard]] virtual std::string description() const = 0;
  [[nodiscard]] virtual std::vector<std::string> notices() const { return {}; }
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }

  /// Puts the pins in their state at time 0.
  virtual void start(Link& link) = 0;

  /// Returns when the source came to its end, if that was by `end`.
  virtual std::optional<Time> run_until(Time end) = 0;
};

}  // namespace lcdvp
