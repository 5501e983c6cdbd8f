// Carries out a scenario's steps on the bench, and judges the run's expectations.
#pragma once

#include "run/bench.h"

namespace lcdvp {

class StepPlayer {
 public:
  /// Throws an Error for a step that the MCU cannot take.
  StepPlayer(const RunSpec& spec, Bench& bench, RunResult& result);

  /// False if steps are left undone: the run is over, or an `until` that the later steps count on has timed out.
  bool play();

  /// For steps that take no time, and so are played at the end: the inputs before the first check act from the start.
  void give_first_inputs();

  /// After the bench has finished: judges what is about the run as a whole, and with `play_now` all the steps.
  void finish(bool play_now);

 private:
  bool perform(const Step& step);
  bool wait_until(const Step& step);
  void judge_glass(const Step& step);
  void judge_picture(const Step& step, Picture picture);
  bool take_uart(const std::string& text);
  void fail_text(const std::string& where, const std::string& message, const std::string& text, const Picture& picture);
  void fail_uart(const Step& step, const std::string& message);
  Picture settled_picture();
  [[nodiscard]] std::string when() const;

  const RunSpec& spec_;
  Bench& bench_;
  RunResult& result_;
  bool finished_ = false;
  std::uint64_t uart_taken_ = 0;
  std::optional<std::uint64_t> settled_transfers_;
};

}  // namespace lcdvp
