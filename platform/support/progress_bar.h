// A progress bar on standard error, if that is a terminal and the work takes over a second.
#pragma once

#include <chrono>
#include <string>

namespace lcdvp {

class ProgressBar {
 public:
  ProgressBar(std::string label, bool wanted);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// `done` is from 0 to 1.
  void show(double done);
  void erase();

 private:
  std::string label_;
  bool enabled_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace lcdvp
