// The host of a scenario that has no firmware: its steps drive the bus themselves.
#pragma once

#include <memory>

#include "lcdvp/kit/bus_master.h"
#include "run/run_spec.h"
#include "run/source.h"

namespace lcdvp {

class ScriptedBus final : public Source {
 public:
  explicit ScriptedBus(const RunSpec& spec) : spec_(spec) {}

  [[nodiscard]] Host host() const override { return {}; }
  [[nodiscard]] std::string description() const override { return "the scenario's own steps"; }
  void start(Link& link) override;
  std::optional<Time> run_until(Time end) override;

  /// Returns what went wrong, or nothing.
  std::string perform(const Step& step);
  [[nodiscard]] Time now() const { return master_->now(); }

 private:
  void select(unsigned chips);
  std::string transfer(const Step& step, std::size_t index);
  bool poll();

  const RunSpec& spec_;
  std::unique_ptr<BusMaster> master_;
  unsigned selected_ = 0;
};

}  // namespace lcdvp
