// A hash of some values, to tell one state from another.
#pragma once

#include <cstdint>
#include <string_view>
#include <type_traits>

namespace lcdvp {

class Fingerprint {
 public:
  Fingerprint& add_bytes(std::string_view bytes) {
    constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15;
    value = (value ^ value >> 29) * kOdd + std::hash<std::string_view>{}(bytes);
    return *this;
  }

  template <class... Values>
  Fingerprint& add(const Values&... values) {
    static_assert((std::has_unique_object_representations_v<Values> && ...));
    (add_bytes({reinterpret_cast<const char*>(&values), sizeof values}), ...);
    return *this;
  }

  std::uint64_t value = 1;
};

}  // namespace lcdvp
