// What stands behind the C interface's handle.
#pragma once

#include "bindings/desk.h"
#include "bindings/lcdvp.h"

struct lcdvp_display {  // NOLINT(readability-identifier-naming): the C interface's name
  /// What has been handed out since the last change.
  struct View {
    lcdvp::RunResult result;
    std::vector<std::string> sources{};
    std::vector<lcdvp_finding> findings{};
    std::string report{};
    std::string json{};
  };

  explicit lcdvp_display(const std::string& options) : desk(options) {}

  lcdvp::Desk& changed() {
    cached.reset();
    return desk;
  }
  View& view();

  lcdvp::Desk desk;
  std::optional<View> cached;
};

namespace lcdvp {

void keep_error(const char* text) noexcept;

/// No exception may leave the library.
template <class Result, class Work>
Result guarded(Result failure, Work work) noexcept {
  try {
    return work();
  } catch (const std::exception& error) {
    keep_error(error.what());
  } catch (...) {
    keep_error("an unknown error");
  }
  return failure;
}

}  // namespace lcdvp
