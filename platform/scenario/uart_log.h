// What the UART has sent: the last 64 KiB or more.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

namespace lcdvp {

class UartLog {
 public:
  void add(char byte) {
    if (kept_.size() == 2 * kKept) kept_.erase(0, kKept);
    kept_ += byte;
    ++count_;
  }

  [[nodiscard]] const std::string& kept() const { return kept_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }

  /// Looks only at what has come since the last match, so that each answer counts once.
  bool take(const std::string& text) {
    const std::uint64_t forgotten = count_ - kept_.size();
    const std::size_t found = kept_.find(text, std::max(taken_, forgotten) - forgotten);
    if (found != std::string::npos) taken_ = forgotten + found + text.size();
    return found != std::string::npos;
  }

 private:
  static constexpr std::size_t kKept = 1 << 16;

  std::string kept_;
  std::uint64_t count_ = 0;
  std::uint64_t taken_ = 0;
};

}  // namespace lcdvp
