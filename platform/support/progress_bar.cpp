#include "support/progress_bar.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "support/output_file.h"

namespace lcdvp {

using namespace std::chrono_literals;

ProgressBar::ProgressBar(std::string label, bool wanted)
    : label_(std::move(label)),
      enabled_(wanted && isatty(STDERR_FILENO) != 0),
      next_draw_(std::chrono::steady_clock::now() + 1s) {}

void ProgressBar::show(double done) {
  if (!enabled_ || std::chrono::steady_clock::now() < next_draw_) return;
  constexpr int kWidth = 30;
  done = std::clamp(done, 0.0, 1.0);
  const std::string bar(static_cast<std::size_t>(done * kWidth), '#');
  write_all(STDERR_FILENO, fmt::format("\r{} [{:.<{}}] {:3.0f}%", label_, bar, kWidth, done * 100));
  drawn_ = true;
  next_draw_ = std::chrono::steady_clock::now() + 100ms;
}

void ProgressBar::erase() {
  if (std::exchange(drawn_, false)) write_all(STDERR_FILENO, "\r\x1B[K");
}

}  // namespace lcdvp
