// Bad usage or unreadable input: one line for the user, and exit status 2.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace lcdvp {

class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

constexpr int kExitClean = 0;
constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;
constexpr int kExitInterrupted = 130;

}  // namespace lcdvp
