// Writes a file whole or not at all: the old one stays until the new one is complete.
#pragma once

#include <string>
#include <string_view>

#include "support/inputs.h"

namespace lcdvp {

class OutputFile {
 public:
  /// "-" is standard output. Throws an Error that names the file and the cause, which may be that the file is a
  /// scenario, or more of an input than `may_be`.
  explicit OutputFile(const std::string& path, InputUse may_be = InputUse::none);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Never throws: a failure is kept for check() and commit().
  void write(std::string_view bytes);
  void check() const;
  void commit();

 private:
  std::string path_;
  std::string target_;
  std::string temporary_;  ///< Empty for a device or a pipe, which is written directly.
  int descriptor_ = -1;
  int error_ = 0;
};

void write_file(const std::string& path, std::string_view bytes, InputUse may_be = InputUse::none);

/// Throws now what writing the file would throw later, so that a long run is not lost.
void check_writable(const std::string& path, InputUse may_be = InputUse::none);

/// Writes all the bytes to a descriptor. Returns 0, or errno.
int write_all(int descriptor, std::string_view bytes);

}  // namespace lcdvp
