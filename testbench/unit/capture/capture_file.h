// Capture files that the tests write for themselves.
#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "support/error.h"

namespace lcdvp {

/// A file that is removed again.
class CaptureFile {
 public:
  explicit CaptureFile(const std::string& bytes, const char* ending = "")
      : path_(testing::TempDir() + "lcdvp-capture-" + std::to_string(getpid()) + "-" + std::to_string(++count_) +
              ending) {
    std::ofstream(path_, std::ios::binary) << bytes;
  }
  CaptureFile(const CaptureFile&) = delete;
  CaptureFile& operator=(const CaptureFile&) = delete;
  ~CaptureFile() { std::filesystem::remove(path_); }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  static inline int count_ = 0;
  std::string path_;
};

/// The message of the Error that `action` throws.
template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace lcdvp
