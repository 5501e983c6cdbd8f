#include "stress/tries.h"
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>
#include <atomic>
#include <csignal>
#include <list>
#include "run/child.h"
#include "run/simulate.h"
#include "stress/follower.h"
#include "support/interrupt.h"

namespace lcdvp {

namespace {

using Outcome = TryVerdict::Outcome;

/// Values that forked processes have in common. They start as zero.
template <class Value>
class Shared {
 public:
  explicit Shared(std::size_t count)
      : size_(count * sizeof(Value)),
        memory_(mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) {
    if (memory_ == MAP_FAILED) throw Error("there is no memory for {} tries", count);
  }
  Shared(const Shared&) = delete;
  Shared& operator=(const Shared&) = delete;
  ~Shared() { munmap(memory_, size_); }

  [[nodiscard]] Value* get() const { return static_cast<Value*>(memory_); }

 private:
  std::size_t size_;
  void* memory_;
};

struct Counts {
  std::atomic<std::size_t> taken;
  std::atomic<std::size_t> done;
};

struct Worker {
  void work() const {
    const bool copies =
        method.copies && spec.host.kind == HostSpec::Kind::firmware && !spec.script.steps.traits().takes_time;
    if (!copies) {
      return take_each([](const Fault&) {},
                       [&](const Fault& fault, TryVerdict& verdict) {
                         follow([&](Simulation&, Follower& follower) { attempt(follower, fault, verdict); });
                       });
    }
    follow([&](Simulation& run, Follower& follower) {
      take_each([&](const Fault& fault) { run.run_until(fault.timed.at); },
                [&](const Fault& fault, TryVerdict& verdict) { attempt(follower, fault, verdict); });
    });
  }

  void follow(const std::function<void(Simulation&, Follower&)>& drive) const {
    with_simulation(spec, [&](Simulation& run, StepPlayer& player, RunResult&) {
      Follower follower(spec, run, player);
      follower.learn(baseline.undisturbed);
      drive(run, follower);
    });
  }

  void take_each(const std::function<void(const Fault&)>& prepare,
                 const std::function<void(const Fault&, TryVerdict&)>& in_child) const {
    for (std::size_t index = counts.taken++; index < count && !interrupted(); index = counts.taken++) {
      const Fault fault = fault_of(index);
      prepare(fault);
      Child child([&] {
        if (spec.wall_clock_limit) alarm(std::chrono::ceil<std::chrono::seconds>(*spec.wall_clock_limit).count());
        in_child(fault, verdicts[index]);
        return "";
      });
      while (child.receive()) {
        if (interrupted()) child.signal(SIGTERM);
      }
      ++counts.done;
    }
  }

  void attempt(Follower& follower, const Fault& fault, TryVerdict& verdict) const {
    const bool is_reset = fault.timed.input.kind == Input::Kind::reset;
    follower.disturb(fault.timed, !method.rejoins ? nullptr : is_reset ? &baseline.after_reset : &baseline.undisturbed);
    follower.run_to(fault.timed.at + baseline.window);
    if (interrupted()) return;
    verdict = judge.verdict(follower.trail(), fault.timed.at, is_reset);
    verdict.rejoined = follower.rejoined();
  }

  const RunSpec& spec;
  const Baseline& baseline;
  const TrailJudge& judge;
  const TryMethod& method;
  std::size_t count;
  const FaultSource& fault_of;
  Counts& counts;
  TryVerdict* verdicts;
};

}  // namespace

std::vector<TryVerdict> run_tries(const RunSpec& spec, const Baseline& baseline, const TrailJudge& judge,
                                  const TryMethod& method, std::size_t count, const FaultSource& fault_of,
                                  const std::function<void(std::size_t)>& on_progress) {
  if (count == 0) return {};
  const Shared<Counts> counts(1);
  const Shared<TryVerdict> shared(count);
  const Worker worker{spec, baseline, judge, method, count, fault_of, *counts.get(), shared.get()};
  std::list<Child> children;
  while (children.size() < std::min(method.jobs, count)) {
    children.emplace_back([&] {
      worker.work();
      return "";
    });
  }
  while (!children.empty()) {
    for (const Child& child : children) {
      if (interrupted()) child.signal(SIGTERM);
    }
    pollfd first{children.front().descriptor(), POLLIN, 0};
    if (poll(&first, 1, 50) > 0 && !children.front().receive()) children.pop_front();
    on_progress(counts.get()->done);
  }
  std::vector<TryVerdict> verdicts(shared.get(), shared.get() + count);
  for (TryVerdict& verdict : verdicts) {
    if (verdict.outcome == Outcome::untried && !interrupted()) verdict.outcome = Outcome::broke_down;
  }
  return verdicts;
}

}  // namespace lcdvp
