#include "lcdvp/parts/real_time_clock.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace lcdvp {
namespace {

constexpr std::uint8_t kTwelveHours = 0x40;
constexpr std::uint8_t kPm = 0x20;

int from_bcd(std::uint8_t bcd) { return bcd / 16 * 10 + bcd % 16; }
std::uint8_t to_bcd(int number) { return static_cast<std::uint8_t>(number / 10 * 16 + number % 10); }

// Every fourth year is a leap year, which holds until 2100.
int days_of(int month, int year) {
  if (month == 2) return year % 4 == 0 ? 29 : 28;
  return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

/// 1 for Monday. 2000 began on a Saturday.
int day_of_week(const DateTime& time) {
  const int years = time.year - 2000;
  int days = 365 * years + (years + 3) / 4 + time.day - 1;
  for (int month = 1; month < time.month; ++month) days += days_of(month, years);
  return (days + 5) % 7 + 1;
}

}  // namespace

bool DateTime::valid() const {
  const auto within = [](int value, int least, int most) { return value >= least && value <= most; };
  return within(year, 2000, 2099) && within(month, 1, 12) && within(day, 1, days_of(month, year)) &&
         within(hour, 0, 23) && within(minute, 0, 59) && within(second, 0, 59);
}

RealTimeClock::RealTimeClock(const char* chip, PinName output, std::size_t register_count,
                             const std::optional<DateTime>& time)
    : I2cPart(chip, {std::move(output)}, kAddress), registers_(register_count) {
  const DateTime first = time.value_or(DateTime{2000, 1, 1, 0, 0, 0});
  if (!first.valid()) throw std::invalid_argument("a clock's time must be on the calendar, from 2000 to 2099");
  const std::array<int, kCounters> counters{first.second, first.minute, first.hour,       time ? day_of_week(first) : 1,
                                            first.day,    first.month,  first.year - 2000};
  std::transform(counters.begin(), counters.end(), registers_.begin(), to_bcd);
}

// Returns the carry.
bool RealTimeClock::count(Counter counter, std::uint8_t mask, int first, int last) {
  std::uint8_t& bits = registers_[counter];
  const int was = from_bcd(bits & mask);
  bits = (bits & ~mask) | to_bcd(was >= last ? first : was + 1);
  return was >= last;
}

bool RealTimeClock::count_hour() {
  std::uint8_t& hours = registers_[kHours];
  if ((hours & kTwelveHours) == 0) return count(kHours, 0x3F, 0, 23);
  count(kHours, 0x1F, 1, 12);
  if ((hours & 0x1F) != 0x12) return false;
  hours ^= kPm;
  return (hours & kPm) == 0;
}

void RealTimeClock::catch_up(Time at) {
  while (running() && at - second_began_ >= 1s) {
    second_began_ += 1s;
    if (count(kSeconds, 0x7F, 0, 59) && count(kMinutes, 0x7F, 0, 59) && count_hour()) {
      count(kDay, 0x07, 1, 7);
      const int days = days_of(from_bcd(registers_[kMonth] & 0x1F), from_bcd(registers_[kYear]));
      if (count(kDate, 0x3F, 1, days) && count(kMonth, 0x1F, 1, 12) && count(kYear, 0xFF, 0, 99)) on_century();
    }
    on_second();
  }
}

// A square wave falls as a second begins.
void RealTimeClock::wake(Time at) {
  catch_up(at);
  const auto [hertz, level] = chosen_output();
  const std::int64_t halves = 2 * std::max(hertz, 1);
  const std::int64_t half = running() ? (at - second_began_) * halves / 1s : 0;
  const Pins next = (hertz == 0 ? level : half % 2 == 1) ? Pins{1} : Pins{0, 1};
  if (next != output()) drive(at, next);
  if (wired() != 0) wake_at(running() ? second_began_ + (Time{1s} * (half + 1) + Time{halves - 1}) / halves : kNever);
}

void RealTimeClock::show_counters() { std::copy_n(registers_.begin(), shown_.size(), shown_.begin()); }

void RealTimeClock::on_start(Time at, std::uint8_t /*address*/, bool reading) {
  awaits_pointer_ = !reading;
  catch_up(at);
  show_counters();
}

void RealTimeClock::step_pointer(Time at) {
  pointer_ = pointer_ + 1U == registers_.size() ? 0 : pointer_ + 1;
  catch_up(at);
  if (pointer_ == 0) show_counters();
}

void RealTimeClock::on_write(Time at, std::uint8_t byte, Origin /*origin*/) {
  if (std::exchange(awaits_pointer_, false)) {
    pointer_ = byte;
    return;
  }
  catch_up(at);
  if (pointer_ < registers_.size()) poke(at, pointer_, written(pointer_, byte));
  step_pointer(at);
}

std::uint8_t RealTimeClock::on_read(Time at, Origin /*origin*/) {
  const std::uint8_t byte = pointer_ < kCounters           ? shown_[pointer_]
                            : pointer_ < registers_.size() ? peek(at, pointer_)
                                                           : 0;
  step_pointer(at);
  return byte;
}

std::uint32_t RealTimeClock::peek(Time at, std::size_t index) {
  catch_up(at);
  return registers_.at(index);
}

void RealTimeClock::poke(Time at, std::size_t index, std::uint32_t value) {
  catch_up(at);
  registers_.at(index) = static_cast<std::uint8_t>(value);
  if (index == kSeconds) second_began_ = at;
  wake(at);
}

}  // namespace lcdvp
