// A temporary file without a name, for what is too large to keep in memory. Children can read it too.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lcdvp {

class Spool {
 public:
  /// All three throw an Error.
  Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void append(std::string_view bytes);
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t size) const;
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Opens it afresh, in this process and in its children.
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  std::string folder_;
  int descriptor_;
  std::uint64_t size_ = 0;
};

}  // namespace lcdvp
