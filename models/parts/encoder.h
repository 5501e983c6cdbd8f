// A rotary encoder with a push switch. Its three contacts close to ground, and each has a pull-up.
#pragma once

#include <array>
#include <deque>

#include "lcdvp/circuit/part.h"
#include "lcdvp/parts/handles.h"

namespace lcdvp {

class Encoder final : public Part, public Turns, public HasKeys {
 public:
  static constexpr PinMask kA = 1;
  static constexpr PinMask kB = 2;
  static constexpr PinMask kPress = 4;

  /// A contact chatters for `bounce` after each move.
  explicit Encoder(Time bounce = {});

  void wake(Time at) override;
  void turn(Time at, int detents, Time each) override;
  [[nodiscard]] std::vector<std::string> keys() const override { return {""}; }
  void set_key(Time at, std::size_t key, bool down) override;

 private:
  struct Turn {
    Time began;
    int detents;
    Time each;
    int quarters_done = 0;

    [[nodiscard]] Time next_quarter() const { return began + each * quarters_done / 4; }
  };

  void move(Time at, PinMask contact);

  Time bounce_;
  PinMask closed_ = 0;  ///< Once they have come to rest.
  std::array<Time, 3> moved_{kLongAgo, kLongAgo, kLongAgo};
  std::deque<Turn> turns_;
  Time turned_until_ = kLongAgo;
};

}  // namespace lcdvp
