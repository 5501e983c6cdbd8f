// What tells the character controllers apart. Each profile can be read beside its datasheet.
#pragma once

#include <array>

#include "lcdvp/bus/bus_timing.h"

namespace lcdvp {

/// The figures that depend on the supply voltage.
struct SupplyTable {
  Range<Voltage> vdd;
  Range<Voltage> vlcd;
  OscillatorCorners oscillator;
  Range<Frequency> external_clock;
  Time power_on_reset;
  BusTiming bus;
};

struct ExecutionTimes {
  Frequency reference;
  Time no_operation;
  Time clear_and_home;
  Time shift;
  Time other_instructions;
  Time write_data;
  Time read_data;
};

/// What the maker's own 4-bit initialisation does while the switch to 4 bits still runs.
enum class QuickStart : std::uint8_t { none, drops_first_nibble, takes_function_set };

/// Of one that follows other instructions, and keeps the bus width.
enum class LateFunctionSet : std::uint8_t { allowed, may_change_nothing, forbidden };

/// How M turns the drive into AC.
enum class Waveform : std::uint8_t {
  a,  ///< A whole cycle in each row.
  b,  ///< One toggle a frame.
};

struct DriveProfile {
  int commons;
  int segments;
  bool extension_port;
  int blocks_per_line;  ///< Sets of eight commons that share one line of text.
  int row_clocks_one_line;
  int row_clocks_two_lines;
  int blink_clocks;  ///< Of one phase.
  bool voltage_doubler;
  bool built_in_ladder;
  Waveform waveform = Waveform::b;
};

/// NJU6466 (4-1): 9.5 V from 5 V at 2 mA.
constexpr double kDoublerGain = 1.9;

struct FontProfile {
  bool tall_font;  ///< Function Set has the F bit.
  int rom_rows;
  std::uint8_t cgram_bits;
};

struct RomOption {
  const char* name = nullptr;    ///< The maker's.
  const char* glyphs = nullptr;  ///< The built-in ROM that stands for it.
};

struct CharacterProfile {
  const char* name;
  SupplyTable five_volts;
  SupplyTable low_voltage;
  ExecutionTimes execution;
  QuickStart quick_start;
  DriveProfile drive;
  FontProfile font;
  std::array<RomOption, 3> roms;  ///< The default first.
  LateFunctionSet late_function_set = LateFunctionSet::allowed;
  bool cgram_read_upsets_shift = false;

  [[nodiscard]] constexpr const SupplyTable& at(Voltage vdd) const {
    return vdd < five_volts.vdd.min ? low_voltage : five_volts;
  }
};

extern const CharacterProfile kNT7066U;
extern const CharacterProfile kST7066U;
extern const CharacterProfile kNT7070B;
extern const CharacterProfile kNJU6466;
extern const CharacterProfile kHD44780U;
extern const CharacterProfile kKS0066U;
extern const CharacterProfile kSPLC780D;

/// Those of a default sweep.
constexpr std::array<const CharacterProfile*, 4> kCharacterProfiles{&kNT7066U, &kST7066U, &kNT7070B, &kNJU6466};
constexpr std::array<const CharacterProfile*, 7> kAllCharacterProfiles{&kNT7066U,  &kST7066U, &kNT7070B, &kNJU6466,
                                                                       &kHD44780U, &kKS0066U, &kSPLC780D};

}  // namespace lcdvp
