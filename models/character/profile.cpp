#include "lcdvp/character/profile.h"

namespace lcdvp {
namespace {

constexpr OscillatorCorners kUsualOscillator{kilohertz(190), kilohertz(270), kilohertz(350)};
constexpr Range<Frequency> kUsualClock{kilohertz(125), kilohertz(350)};
constexpr Range<Voltage> kFiveVolts{{4.5}, {5.5}};
constexpr Range<Voltage> kLowVoltage{{2.7}, {4.5}};
constexpr Range<Voltage> kUsualVlcd{{3.0}, {10.0}};
constexpr Limit kNoLimit{};

}  // namespace

// A supply table is: VDD, VLCD, oscillator, external clock, power-on reset, and the bus table in three lines:
//   write: E cycle, E high, E low, address setup, address hold
//   write: data setup, data hold
//   read:  E cycle, E high, E low, address setup, address hold; then data delay, data hold
// Execution times are: reference, 0x00, Clear and Home, shift, other instructions, write, read.
// Drive is: COM, SEG, extension port, blocks a line, clocks a row with 1 and 2 lines, blink, doubler, ladder.

// clang-format off

// Neotec NT7066U (2002): "AC Characteristics", "DC characteristics" and Table 5. The reset time is KS0066U's.
constexpr CharacterProfile kNT7066U{
    "NT7066U",
    {kFiveVolts, kUsualVlcd, kUsualOscillator, kUsualClock, 30ms,
     {{{"tC", 500ns}, {"tW", 230ns}, {"tW (low)", 230ns}, {"tSU1", 40ns}, {"tH1", 10ns}},
      {"tSU2", 60ns}, {"tH2", 10ns},
      {{"tC", 500ns}, {"tW", 230ns}, {"tW (low)", 230ns}, {"tSU", 40ns}, {"tH", 10ns}}, {"tD", 120ns}, {"tDH", 5ns}}},
    {kLowVoltage, kUsualVlcd, kUsualOscillator, kUsualClock, 30ms,
     {{{"tC", 1000ns}, {"tW", 450ns}, {"tW (low)", 450ns}, {"tSU1", 60ns}, {"tH1", 20ns}},
      {"tSU2", 195ns}, {"tH2", 10ns},
      {{"tC", 1000ns}, {"tW", 450ns}, {"tW (low)", 450ns}, {"tSU", 60ns}, {"tH", 20ns}}, {"tD", 360ns}, {"tDH", 5ns}}},
    {kilohertz(270), 0us, 1520us, 37us, 37us, 43us, 43us},
    QuickStart::takes_function_set,
    {16, 40, true, 1, 400, 200, 102400, false, false},
    {true, 11, 0x1F},
    {{{"F00", "0A"}, {"F01", "0B"}}}};

// Sitronix ST7066U v2.2: "AC Characteristics", "Instruction Table" and "Reset Function".
constexpr CharacterProfile kST7066U{
    "ST7066U",
    {kFiveVolts, kUsualVlcd, kUsualOscillator, {kilohertz(125), kilohertz(410)}, 40ms,
     {{{"TC", 1200ns}, {"TPW", 140ns}, kNoLimit, {"TAS", 0ns}, {"TAH", 10ns}},
      {"TDSW", 40ns}, {"TH", 10ns},
      {{"TC", 1200ns}, {"TPW", 140ns}, kNoLimit, {"TAS", 0ns}, {"TAH", 10ns}}, {"TDDR", 100ns}, {"TH", 10ns}}},
    {kLowVoltage, kUsualVlcd, kUsualOscillator, {kilohertz(125), kilohertz(410)}, 40ms,
     {{{"TC", 1200ns}, {"TPW", 460ns}, kNoLimit, {"TAS", 0ns}, {"TAH", 10ns}},
      {"TDSW", 80ns}, {"TH", 10ns},
      {{"TC", 1200ns}, {"TPW", 480ns}, kNoLimit, {"TAS", 0ns}, {"TAH", 10ns}}, {"TDDR", 320ns}, {"TH", 10ns}}},
    {kilohertz(270), 0us, 1520us, 37us, 37us, 37us, 37us},
    QuickStart::drops_first_nibble,
    {16, 40, true, 1, 400, 200, 102400, false, false},
    {true, 11, 0xFF},
    {{{"0A", "0A"}, {"0B", "0B"}, {"0E", "0E"}}}};

// Neotec NT7070B rev 1.4: "AC characters", Table 5 and "Initializing by Instruction". The external clock's range is
// NT7066U's.
constexpr CharacterProfile kNT7070B{
    "NT7070B",
    {kFiveVolts, kUsualVlcd, kUsualOscillator, kUsualClock, 20ms,
     {{{"tC", 500ns}, {"tW", 220ns}, {"tW (low)", 220ns}, {"tSU1", 40ns}, {"tH1", 10ns}},
      {"tSU2", 60ns}, {"tH2", 10ns},
      {{"tC", 500ns}, {"tW", 220ns}, {"tW (low)", 220ns}, {"tSU", 40ns}, {"tH", 10ns}}, {"tD", 240ns}, {"tDH", 20ns}}},
    {kLowVoltage, kUsualVlcd, kUsualOscillator, kUsualClock, 30ms,
     {{{"tC", 1000ns}, {"tW", 400ns}, {"tW (low)", 400ns}, {"tSU1", 60ns}, {"tH1", 20ns}},
      {"tSU2", 140ns}, {"tH2", 10ns},
      {{"tC", 1000ns}, {"tW", 400ns}, {"tW (low)", 400ns}, {"tSU", 60ns}, {"tH", 20ns}}, {"tD", 480ns}, {"tDH", 5ns}}},
    {kilohertz(270), 0us, 1530us, 39us, 39us, 43us, 43us},
    QuickStart::takes_function_set,
    {16, 80, true, 1, 400, 200, 102400, false, true},
    {true, 11, 0x1F},
    {{{"F00", "0A"}}}};

// New JRC NJU6466: "Bus timing characteristics", "Electrical Characteristics" and Table 4, whose 1.64 us for Clear
// and Home is a misprint for 1.64 ms. The external clock's range is given for 5 V only.
constexpr CharacterProfile kNJU6466{
    "NJU6466",
    {kFiveVolts, {{3.0}, {13.5}}, {kilohertz(190), kilohertz(250), kilohertz(350)}, kUsualClock, 10ms,
     {{{"tCYC", 500ns}, {"PWEH", 220ns}, kNoLimit, {"tAS", 40ns}, {"tAH", 10ns}},
      {"tDSW", 60ns}, {"tH", 10ns},
      {{"tECYC", 500ns}, {"PWEH", 220ns}, kNoLimit, {"tAS", 40ns}, {"tAH", 10ns}}, {"tDD", 120ns}, {"tDH", 20ns}}},
    {{{2.4}, {3.6}}, {{3.0}, {12.0}}, {kilohertz(160), kilohertz(240), kilohertz(320)}, kUsualClock, 10ms,
     {{{"tCYC", 1800ns}, {"PWEH", 500ns}, kNoLimit, {"tAS", 70ns}, {"tAH", 50ns}},
      {"tDSW", 140ns}, {"tH", 60ns},
      {{"tECYC", 1800ns}, {"PWEH", 500ns}, kNoLimit, {"tAS", 70ns}, {"tAH", 50ns}}, {"tDD", 600ns}, {"tDH", 20ns}}},
    {kilohertz(250), 40us, 1640us, 60us, 40us, 40us, 60us},
    QuickStart::none,
    {32, 60, false, 2, 120, 120, 122880, true, false},
    {false, 7, 0xFF},
    {{{"02", "0A"}}}};

// clang-format on

}  // namespace lcdvp
