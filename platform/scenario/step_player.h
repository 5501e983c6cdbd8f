// Carries out a scenario's steps on a stage, and judges the run's expectations.
#pragma once

#include <map>

#include "scenario/script.h"
#include "scenario/stage.h"

namespace lcdvp {

class StepPlayer {
 public:
  /// Throws an Error for a step that the MCU cannot take.
  StepPlayer(const Script& script, Stage& stage, RunResult& result);

  /// False if steps are left undone: the run is over, or an `until` that the later steps count on has timed out.
  bool play();

  /// For steps that take no time, and so are played at the end: the inputs before the first check act from the start.
  void give_first_inputs();

  /// After the run has finished: judges what is about the run as a whole, and with `play_now` all the steps.
  void finish(bool play_now);

 private:
  bool gives_up(const Step& step);
  bool perform(const Step& step);
  void keep_golden(const Step& step, const Picture& picture, bool differs);
  bool wait_until(const Step& step);
  void judge_glass(const Step& step);
  void judge_picture(const Step& step, Picture picture);

  void fail_text(const Step& step, const std::string& message, const Picture& picture);
  void judge_finding(const Step& step);
  void fail_uart(const Step& step, const std::string& message);
  Picture settled_picture(std::size_t display);
  /// "the glass", or where there are several, "the glass of right".
  [[nodiscard]] std::string named(const std::string& thing, std::size_t display) const;
  [[nodiscard]] std::string when() const;

  const Script& script_;
  Stage& stage_;
  RunResult& result_;
  bool finished_ = false;

  std::map<std::size_t, std::uint64_t> settled_transfers_;  ///< By display.
};

}  // namespace lcdvp
