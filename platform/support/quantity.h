// Quantities as people type them: "16MHz", "16 mhz", "1.5ms", "40µs", "3.3V", "3V3".
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "lcdvp/rules/units.h"

namespace lcdvp {

/// The longest simulated time, well inside what picoseconds in 64 bits can hold.
constexpr Time kLongestTime = 240h;

__extension__ using Wide = __int128;

/// A decimal number times ten to the `exponent`, exactly and then rounded. The decimal mark is a point or a comma.
std::optional<Wide> parse_decimal(std::string_view text, int exponent);

/// The power of ten that turns this unit into picoseconds: 9 for "ms".
std::optional<int> time_unit_exponent(std::string_view unit);

// These throw an Error that shows what is accepted.
Time parse_time(std::string_view text);
Time parse_signed_time(std::string_view text);
Frequency parse_frequency(std::string_view text);
Voltage parse_voltage(std::string_view text);

/// Decimal, or with 0x or 0b.
std::uint64_t parse_number(std::string_view text, std::uint64_t least, std::uint64_t most);

}  // namespace lcdvp
