// A key matrix without diodes: a key that is down joins its row and its column.
#pragma once

#include <set>

#include "lcdvp/circuit/part.h"
#include "lcdvp/parts/handles.h"

namespace lcdvp {

class Keypad final : public Part, public HasKeys {
 public:
  enum class PullUps : std::uint8_t { none, rows, columns };

  /// `keys` go row by row; without them, a 4x3 or a 4x4 has a telephone's. Its pins are r1.. and c1.., 32 at most.
  /// Throws std::invalid_argument if the keys do not fit.
  Keypad(unsigned rows, unsigned columns, std::vector<std::string> keys = {}, PullUps pull_ups = PullUps::none);

  void apply(Time at, const Pins& outside, Origin origin) override;
  [[nodiscard]] std::vector<std::string> keys() const override { return keys_; }
  void set_key(Time at, std::size_t key, bool down) override;

 private:
  [[nodiscard]] PinMask joined_to(PinMask line) const;

  unsigned rows_;
  unsigned columns_;
  std::vector<std::string> keys_;
  Pins resistors_;
  std::set<std::size_t> down_;
  Pins outside_;
};

}  // namespace lcdvp
