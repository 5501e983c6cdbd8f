#include "lcdvp/bus/pins.h"

#include <cctype>
#include <string_view>

namespace lcdvp::pin {

std::string names(PinMask pins) {
  std::string text;
  for (std::size_t number = 0; number < kCount; ++number) {
    if ((pins & bit(number)) == 0) continue;
    if (!text.empty()) text += ", ";
    const std::string_view name = bit(number) == kRw ? "r/w" : kNames[number];
    for (const char letter : name) text += static_cast<char>(std::toupper(letter));
  }
  return text;
}

}  // namespace lcdvp::pin
