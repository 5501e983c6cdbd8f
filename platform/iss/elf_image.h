// An ELF file in memory, open in libelf.
#pragma once

#include <gelf.h>

#include <memory>
#include <string>

#include "support/input_file.h"

namespace lcdvp {

class ElfImage {
 public:
  explicit ElfImage(const std::string& path) : bytes_(read_file(path, kLargest)), elf_(open(bytes_), &elf_end) {}

  /// Null if libelf refuses the file.
  [[nodiscard]] Elf* elf() const { return elf_.get(); }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  static constexpr std::size_t kLargest = 256 << 20;

  static Elf* open(std::string& bytes) {
    elf_version(EV_CURRENT);
    return elf_memory(bytes.data(), bytes.size());
  }

  std::string bytes_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_;
};

}  // namespace lcdvp
