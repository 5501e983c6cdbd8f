#include "run/simulate.h"

#include <algorithm>

#include "report/live_view.h"
#include "run/bench.h"
#include "scenario/step_player.h"
#include "support/interrupt.h"
#include "support/progress_bar.h"
#include "support/quantity.h"
#include "sysc/kernel/sc_spawn.h"

namespace lcdvp {
namespace {

constexpr Time kDefaultDuration = 1s;
constexpr int kStackSize = 1 << 20;

void direct(const RunSpec& spec, Bench& bench, StepPlayer& player, RunResult& result) {
  const bool steps_take_time = std::any_of(spec.steps.begin(), spec.steps.end(), std::mem_fn(&Step::takes_time));
  const bool whole_capture = spec.kind == RunSpec::Kind::capture && !spec.duration;
  const Time duration = spec.duration.value_or(spec.live()       ? kLongestTime
                                               : steps_take_time ? Time{}
                                                                 : kDefaultDuration);

  ProgressBar progress(spec.kind == RunSpec::Kind::capture ? "replaying" : "running", spec.progress);
  std::optional<LiveView> live;
  if (spec.live()) live.emplace(spec, bench, result.live_inputs);
  bench.on_slice = [&] {
    if (live) return live->update();
    const auto share = static_cast<double>(bench.now().count()) / static_cast<double>(duration.count() + 1);
    progress.show(whole_capture ? bench.capture_progress() : share);
  };

  bench.start();
  if (!steps_take_time) player.give_first_inputs();
  const bool steps_cut_off = steps_take_time && !player.play() && interrupted();
  if (whole_capture) {
    bench.run_to_end_of_capture();
  } else {
    bench.run_until(duration);
  }
  bench.on_slice = nullptr;
  progress.erase();
  // Ctrl-C is the usual end of a live run that has no --for, once its steps are done.
  result.interrupted = interrupted() && (!spec.live() || spec.duration || steps_cut_off);
  bench.finish(result);
  player.finish(!steps_take_time);
}

}  // namespace

RunResult simulate(const RunSpec& spec) {
  RunResult result;
  try {
    Bench bench(spec);
    for (const Button& button : spec.buttons) bench.check(button.press);
    StepPlayer player(spec, bench, result);
    sc_core::sc_spawn_options options;
    options.set_stack_size(kStackSize);
    sc_core::sc_spawn(
        [&] {
          try {
            direct(spec, bench, player, result);
          } catch (const std::runtime_error& error) {
            result.error = error.what();
          }
          sc_core::sc_pause();
        },
        "director", &options);
    sc_core::sc_start();
  } catch (const std::exception& error) {
    result.error = error.what();
  }
  return result;
}

}  // namespace lcdvp
