// The parameters of a character controller.
#pragma once

#include <memory>
#include <optional>

#include "lcdvp/character/registers.h"
#include "lcdvp/character/rom.h"
#include "lcdvp/rules/units.h"

namespace lcdvp {

/// How M turns the drive into AC.
enum class Waveform : std::uint8_t {
  a,  ///< A whole cycle in each row.
  b,  ///< One toggle a frame.
};

/// The state of a chip that was initialised before the simulation starts.
struct CharacterStart {
  CharacterMode mode;
  bool half_sent = false;  ///< The first strobe is the second half of a byte.
};

struct CharacterConfig {
  Voltage vdd{5.0};
  std::optional<Frequency> fosc;            ///< The datasheet's reference if unset. Unused when OSC1 is bound.
  std::shared_ptr<const CharacterRom> rom;  ///< The chip's English-Japanese ROM if null.
  Waveform waveform = Waveform::b;

  /// When the chip gets power. Unset means long ago: it starts in its reset state, and is not busy.
  std::optional<Time> power_on = Time{};

  /// The internal reset fails, and the chip starts in a random state from this seed.
  std::optional<std::uint64_t> failed_reset;
  std::optional<CharacterStart> start;

  /// Whether a strobe that is dropped while busy still counts as half of a byte. The evidence conflicts.
  bool dropped_strobe_moves_phase = false;
};

}  // namespace lcdvp
