// What the start of a capture tells before it is played: the nibble phase, and the end of its power-up chatter.
#pragma once

#include <optional>

#include <vector>

#include "lcdvp/circuit/link_parts.h"

namespace lcdvp {

/// It stands in for a display, and only takes notes.
class Survey final : public DisplayPins {
 public:
  struct Phase {
    bool half_sent;  ///< The first strobe is the second half of a byte.
    const char* evidence;
  };

  struct Chatter {
    Time end;
    std::size_t edges;
  };

  void apply(Time at, const Pins& pins, Origin origin) override;

  [[nodiscard]] bool seen_enough() const { return strobes_.size() >= kStrobes; }

  /// Whether a character module gets writes, but no Function Set among the first.
  [[nodiscard]] bool lacks_initialisation() const;

  /// The fall of E that ends the first strobe. There must be one.
  [[nodiscard]] Time first_fall() const { return strobes_.front().fall; }

  /// For a 4-bit bus that was running already.
  [[nodiscard]] Phase nibble_phase() const;

  /// For a graphic module: glitches on RESET and E, while the supply rises, before the first write that means
  /// something.
  [[nodiscard]] std::optional<Chatter> chatter() const;

 private:
  static constexpr std::size_t kStrobes = 4096;

  struct Strobe {
    Time rise;  ///< kLongAgo if E was high from the start.
    Time fall;
    PinMask high;  ///< Just before the fall.
    bool in_reset;
  };

  std::optional<Pins> pins_;
  Time rise_ = kLongAgo;
  std::vector<Strobe> strobes_;
  std::vector<Time> reset_edges_;
};

}  // namespace lcdvp
