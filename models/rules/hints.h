// Tell the compiler which way a condition of an inner loop goes, so that it lays that way out with no jump.
#pragma once

namespace lcdvp {

[[gnu::always_inline]] constexpr bool usually(bool condition) {
  return __builtin_expect(static_cast<long>(condition), 1) != 0;
}
[[gnu::always_inline]] constexpr bool rarely(bool condition) {
  return __builtin_expect(static_cast<long>(condition), 0) != 0;
}

}  // namespace lcdvp
