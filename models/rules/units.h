// Times, frequencies and voltages as types.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <string>

namespace lcdvp {

/// Whole picoseconds, as an instant since the start of the simulation or as a duration.
using Time = std::chrono::duration<std::int64_t, std::pico>;
using namespace std::chrono_literals;

/// Far enough from every real stamp to lose each comparison, and near enough to subtract without overflow.
constexpr Time kNever{std::int64_t{1} << 61};
constexpr Time kLongAgo = -kNever;

struct Frequency {
  double hertz = 0;

  /// The time that this many periods take.
  [[nodiscard]] Time periods(double count) const { return Time{std::llround(count * 1e12 / hertz)}; }
};

struct Voltage {
  double volts = 0;
};

constexpr Frequency kilohertz(double value) { return {value * 1e3}; }
constexpr bool operator<(Frequency a, Frequency b) { return a.hertz < b.hertz; }
constexpr bool operator<(Voltage a, Voltage b) { return a.volts < b.volts; }

/// A datasheet's minimum and maximum, both allowed.
template <class Quantity>
struct Range {
  Quantity min;
  Quantity max;

  [[nodiscard]] constexpr bool contains(Quantity value) const { return !(value < min) && !(max < value); }
};

/// The oscillator's corners over production and temperature.
struct OscillatorCorners {
  Frequency slowest;
  Frequency typical;
  Frequency fastest;
};

/// "1.52 ms", "270 kHz", "3.3 V": at most `decimals` decimals, in the unit that suits the value.
std::string to_text(Time time, int decimals = 3);
std::string to_text(Frequency frequency);
std::string to_text(Voltage voltage);

/// "0x4F".
std::string to_hex(unsigned value);

}  // namespace lcdvp
