// The contents of RAM at power-on: noise that is the same in every run and on every platform.
#pragma once

#include <cstdint>

namespace lcdvp {

/// A linear congruential generator with Knuth's MMIX constants, of which only the top byte is used.
class Noise {
 public:
  explicit Noise(std::uint64_t seed) : state_(seed) { byte(); }

  std::uint8_t byte() {
    state_ = state_ * 6364136223846793005ULL + 1442695040888963407ULL;
    return static_cast<std::uint8_t>(state_ >> 56);
  }
  bool flag() { return byte() >= 0x80; }

 private:
  std::uint64_t state_;
};

}  // namespace lcdvp
