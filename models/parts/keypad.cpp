#include "lcdvp/parts/keypad.h"

#include <stdexcept>
#include <utility>

namespace lcdvp {
namespace {

std::vector<Part::PinName> pin_names(unsigned rows, unsigned columns) {
  if (rows == 0 || columns == 0 || rows + columns > 32)
    throw std::invalid_argument("a keypad has rows and columns, 32 in all at most");
  std::vector<Part::PinName> names;
  for (unsigned row = 1; row <= rows; ++row) names.push_back({"r" + std::to_string(row), "row" + std::to_string(row)});
  for (unsigned column = 1; column <= columns; ++column)
    names.push_back({"c" + std::to_string(column), "column" + std::to_string(column)});
  return names;
}

}  // namespace

Keypad::Keypad(unsigned rows, unsigned columns, std::vector<std::string> keys, PullUps pull_ups)
    : Part("keypad", pin_names(rows, columns)), rows_(rows), columns_(columns), keys_(std::move(keys)) {
  if (keys_.empty() && rows == 4 && (columns == 3 || columns == 4)) {
    for (const char key : std::string(columns == 3 ? "123456789*0#" : "123A456B789C*0#D")) keys_.push_back({key});
  }
  if (keys_.size() != std::size_t{rows} * columns) {
    throw std::invalid_argument("a " + std::to_string(rows) + "x" + std::to_string(columns) + " keypad needs " +
                                std::to_string(rows * columns) + " keys, row by row, and " +
                                std::to_string(keys_.size()) + " are given");
  }
  if (pull_ups == PullUps::rows) resistors_.high = pin::bit(rows) - 1;
  if (pull_ups == PullUps::columns) resistors_.high = (pin::bit(columns) - 1) << rows;
  drive(Time{}, resistors_);
}

void Keypad::set_key(Time at, std::size_t key, bool down) {
  down ? static_cast<void>(down_.insert(key)) : static_cast<void>(down_.erase(key));
  apply(at, outside_, 0);
}

// Through any number of keys, so three corners of a rectangle make a ghost of the fourth.
PinMask Keypad::joined_to(PinMask line) const {
  PinMask joined = line;
  for (PinMask before = 0; before != joined;) {
    before = joined;
    for (const std::size_t key : down_) {
      const PinMask ends = pin::bit(key / columns_) | pin::bit(rows_ + key % columns_);
      if ((joined & ends) != 0) joined |= ends;
    }
  }
  return joined & ~line;
}

void Keypad::apply(Time at, const Pins& outside, Origin origin) {
  outside_ = outside;
  const Pins lines = outside.resolved(resistors_);
  Pins next = resistors_;
  for (unsigned number = 0; number < pins().size() && !down_.empty(); ++number) {
    const PinMask line = pin::bit(number);
    const PinMask others = joined_to(line);
    const auto any = [&](PinMask pins) { return (pins & others) != 0 ? line : 0; };
    const PinMask low = any(lines.driven & ~lines.high);
    next = next.resolved(
        {any(lines.high) & ~low, any(lines.driven), any(lines.unknown) | (low & any(lines.driven & lines.high))});
  }
  if (next != output()) drive(at, next, origin);
}

}  // namespace lcdvp
