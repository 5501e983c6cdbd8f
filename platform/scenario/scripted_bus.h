// The host of a scenario that has no firmware: its steps drive each display's bus themselves.
#pragma once

#include <deque>

#include "assembly/circuit_spec.h"
#include "assembly/run_host.h"
#include "lcdvp/circuit/link_parts.h"
#include "lcdvp/kit/bus_master.h"
#include "scenario/script.h"

namespace lcdvp {

/// One display's.
class ScriptedBus {
 public:
  ScriptedBus(const DisplaySpec& display, const Pace& pace);

  void start();
  /// Returns what went wrong, or nothing.
  std::string perform(const Step& step, const std::function<void()>& between_bytes);

  LinkPort port;
  BusMaster master{port};

 private:
  void select(unsigned chips);
  std::string transfer(const Step& step, std::size_t index);
  bool poll();

  std::optional<Select> graphic_select_;  ///< Unset on a character panel.
  int controllers_;
  Pace pace_;
  unsigned selected_ = 0;
};

class ScriptedHost final : public RunHost {
 public:
  ScriptedHost(const CircuitSpec& circuit, const Pace& pace);

  ScriptedBus& bus(std::size_t display) { return buses_[display]; }

  void add_ports(Circuit& circuit) override;
  PartPin take_pin(const std::string& name, const std::string& user) override;
  Part* own_port(std::size_t display) override { return &buses_[display].port; }

  [[nodiscard]] HostTraits traits() const override { return {}; }
  void check(const Input& input) const override;
  void give(const Input& input) override;
  /// From a reset until the end of the step that was under way. What that step still sends is lost.
  [[nodiscard]] bool in_reset() const { return in_reset_; }
  /// True if it was in reset, and the steps start again.
  bool leave_reset();
  void start() override;
  std::optional<Time> run_until(Time end) override;
  [[nodiscard]] std::string description() const override { return "the scenario's own steps"; }

 private:
  std::deque<ScriptedBus> buses_;
  Circuit* circuit_ = nullptr;
  bool in_reset_ = false;
};

}  // namespace lcdvp
