// What the tests of the drive side share: a way to run a host, and probes for signals.
#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <map>
#include <random>
#include <systemc>
#include <vector>

#include "lcdvp/bus/bus_module.h"
#include "lcdvp/rules/finding_log.h"
#include "sysc/kernel/sc_spawn.h"

namespace lcdvp::bench {

using Wire = sc_core::sc_signal<sc_dt::sc_logic>;
using Volts = sc_core::sc_signal<double>;

inline Time now() { return KernelTime().now(); }

/// Lets time pass, from a thread or from outside the simulation.
inline void pass(Time duration) {
  const sc_core::sc_time time = KernelTime().to(duration);
  if (sc_core::sc_get_status() == sc_core::SC_RUNNING) return sc_core::wait(time);
  sc_core::sc_start(time);
}

/// Runs `host` as a thread, and the simulation until it returns.
inline void run(const std::function<void()>& host) {
  bool finished = false;
  sc_core::sc_spawn([&] {
    host();
    finished = true;
    sc_core::sc_pause();
  });
  sc_core::sc_start();
  EXPECT_TRUE(finished);
}

/// Gives a controller a whole byte at the kernel's time, as its socket would, and lets it finish.
inline void send(BusModule& display, std::size_t controller, Register target, std::uint8_t value) {
  Core& core = display.bus().core(controller);
  core.write(core.stall(now()), target, value);
  pass(core.busy_until() - now());
}

/// The names of the rules that were broken, in order.
inline std::vector<std::string> rules(const FindingLog& log) {
  std::vector<std::string> names;
  names.reserve(log.entries().size());
  for (const FindingLog::Entry& entry : log.entries()) names.emplace_back(info(entry.first.rule).name);
  return names;
}

inline std::string message(const FindingLog& log, Rule rule) {
  const Finding* finding = log.find(rule);
  return finding != nullptr ? finding->message : "no such finding";
}

/// A signal that remembers its changes.
template <class Value>
class Probe : public sc_core::sc_signal<Value, sc_core::SC_MANY_WRITERS> {
 public:
  using Signal = sc_core::sc_signal<Value, sc_core::SC_MANY_WRITERS>;
  struct Change {
    Time at;
    Value to;
  };
  std::vector<Change> changes;

  using Signal::Signal;

  /// When it took this value, from `since` on.
  [[nodiscard]] std::vector<Time> times(const Value& value, Time since = {}) const {
    std::vector<Time> result;
    for (const Change& change : changes) {
      if (change.at >= since && change.to == value) result.push_back(change.at);
    }
    return result;
  }

  /// After the changes of that instant.
  [[nodiscard]] Value at(Time time) const { return std::prev(after(time))->to; }
  [[nodiscard]] Time last_change(Time until) const { return std::prev(after(until))->at; }
  [[nodiscard]] Time next_change(Time since) const { return after(since) == changes.end() ? kNever : after(since)->at; }

 private:
  [[nodiscard]] auto after(Time time) const {
    return std::upper_bound(changes.begin(), changes.end(), time, [](Time a, const Change& b) { return a < b.at; });
  }

  void update() override {
    Signal::update();
    if (changes.empty() || changes.back().to != this->read()) changes.push_back({now(), this->read()});
  }
};

using LogicProbe = Probe<sc_dt::sc_logic>;
using VoltageProbe = Probe<double>;

inline double microseconds(Time time) { return std::chrono::duration<double, std::micro>(time).count(); }

}  // namespace lcdvp::bench
