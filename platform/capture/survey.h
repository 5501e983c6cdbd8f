// What the start of a capture tells before it is played: the nibble phase, and the end of its power-up chatter.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "lcdvp/kit/link.h"

namespace lcdvp {

/// A link that only takes notes.
class Survey final : public Link {
 public:
  struct Phase {
    bool half_sent;  ///< The first strobe is the second half of a byte.
    const char* evidence;
  };

  struct Chatter {
    Time end;
    std::size_t edges;
  };

  void drive(Time at, const Pins& pins, Origin origin) override;
  Pins sample(Time /*at*/, PinMask /*mask*/, Origin /*origin*/) override { return {}; }
  void reset_host(Time /*at*/, const Pins& /*pins*/) override {}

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

/// Notes the addresses that are acknowledged on SCL and SDA.
class I2cSurvey {
 public:
  void see(const Pins& pins);
  [[nodiscard]] const std::set<std::uint8_t>& answered() const { return answered_; }

 private:
  bool scl_ = false;
  bool sda_ = false;
  unsigned bits_ = 0;  ///< Since a START, after a leading 1. 0 once the address is over.
  std::set<std::uint8_t> answered_;
};

}  // namespace lcdvp
