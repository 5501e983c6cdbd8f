// The drive outputs and the extension interface of the character controllers, measured on their signals.
#include <set>

#include "drive/bench.h"
#include "lcdvp/character/controller.h"

namespace lcdvp::bench {
namespace {

using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_1;
using testing::ElementsAre;
using testing::HasSubstr;

// A ladder at 1/5 bias from 5 V.
constexpr double kVdd = 5, kV1 = 4, kV2 = 3, kV3 = 2, kV4 = 1, kV5 = 0;

CharacterConfig powered(CharacterConfig config) {
  config.power_on.reset();
  return config;
}

/// A controller with a probe on every output.
struct Scanner {
  CharacterController chip;
  FindingLog log;
  Volts v1{"v1", kV1}, v2{"v2", kV2}, v3{"v3", kV3}, v4{"v4", kV4}, v5{"v5", kV5};
  sc_core::sc_vector<VoltageProbe> com, seg;
  LogicProbe cl1, cl2, m, d;

  explicit Scanner(const CharacterProfile& profile, const CharacterConfig& config = {}, bool extension = true)
      : chip("chip", profile, powered(config)), com("com", chip.com.size()), seg("seg", chip.seg.size()) {
    chip.set_sink(log);
    chip.v1(v1);
    chip.v2(v2);
    chip.v3(v3);
    chip.v4(v4);
    chip.v5(v5);
    chip.com(com);
    chip.seg(seg);
    if (!extension || !profile.drive.extension_port) return;
    chip.cl1(cl1);
    chip.cl2(cl2);
    chip.m(m);
    chip.d(d);
  }

  void command(std::initializer_list<std::uint8_t> codes) {
    for (const std::uint8_t code : codes) send(chip, 0, Register::instruction, code);
  }
  void data(std::uint8_t value) { send(chip, 0, Register::data, value); }

  /// When a common (from 0) became selected. With the A waveform that is twice a row.
  [[nodiscard]] std::vector<Time> selections(int common, Time since) const {
    std::vector<Time> times;
    for (const auto& change : com[common].changes) {
      if (change.at >= since && (change.to == kVdd || change.to == kV5)) times.push_back(change.at);
    }
    return times;
  }

  /// The first segments, while a common is next selected.
  [[nodiscard]] std::string dots(int common, Time since, int count = 5) const {
    const Time at = selections(common, since).at(0);
    std::string row;
    for (int line = 0; line < count; ++line) row += std::abs(seg[line].at(at) - com[common].at(at)) == 5 ? '#' : '.';
    return row;
  }
};

struct FrameCase {
  const char* name;
  const CharacterProfile* profile;
  std::uint8_t function_set;
  int duty;
  double hertz;
};

class FrameRate : public testing::TestWithParam<FrameCase> {};

TEST_P(FrameRate, IsTheDatasheetsAndSelectsEachCommonInTurn) {
  const FrameCase& mode = GetParam();
  Scanner scan(*mode.profile);
  scan.command({mode.function_set});
  pass(70ms);
  const std::vector<Time> starts = scan.selections(0, 20ms);
  const Time frame = starts.at(1) - starts.at(0);
  EXPECT_NEAR(1e6 / microseconds(frame), mode.hertz, 0.05);
  for (int common = 0; common < static_cast<int>(scan.com.size()); ++common) {
    const std::vector<Time> times = scan.selections(common, starts[0]);
    if (common < mode.duty) {
      EXPECT_NEAR(microseconds(times.at(0) - starts[0]), microseconds(frame) * common / mode.duty, 0.001);
    } else {
      EXPECT_THAT(times, testing::IsEmpty()) << "COM" << common + 1;
      EXPECT_EQ(scan.com[common].at(starts[0]) + scan.com[common].at(starts[1]), kV1 + kV4);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Chips, FrameRate,
                         testing::Values(FrameCase{"ST7066U_8", &kST7066U, 0x30, 8, 84.4},
                                         FrameCase{"ST7066U_11", &kST7066U, 0x34, 11, 61.4},
                                         FrameCase{"ST7066U_16", &kST7066U, 0x3C, 16, 84.4},
                                         FrameCase{"NT7066U_8", &kNT7066U, 0x30, 8, 84.4},
                                         FrameCase{"NT7066U_11", &kNT7066U, 0x34, 11, 61.4},
                                         FrameCase{"NT7066U_16", &kNT7066U, 0x38, 16, 84.4},
                                         FrameCase{"NT7070B_8", &kNT7070B, 0x30, 8, 84.4},
                                         FrameCase{"NT7070B_11", &kNT7070B, 0x34, 11, 61.4},
                                         FrameCase{"NT7070B_16", &kNT7070B, 0x38, 16, 84.4},
                                         FrameCase{"NJU6466_16", &kNJU6466, 0x34, 16, 130.2},
                                         FrameCase{"NJU6466_32", &kNJU6466, 0x38, 32, 65.1}),
                         [](const auto& test) { return test.param.name; });

struct InterfaceCase {
  const char* name;
  const CharacterProfile* profile;
  double kilohertz;
};

class ExtensionInterface : public testing::TestWithParam<InterfaceCase> {};

// "Interface mode with extension driver". Of the windows for M, 0 to 2000 ns and -1000 to 1000 ns, the overlap.
TEST_P(ExtensionInterface, MeetsItsTimingAtTheFastestClock) {
  CharacterConfig config;
  config.fosc = kilohertz(GetParam().kilohertz);
  Scanner scan(*GetParam().profile, config);
  scan.command({0x38, 0x0C});
  for (int cell = 0; cell < 80; ++cell) scan.data('0' + cell);
  const Time since = now();
  pass(25ms);

  for (const LogicProbe* clock : {&scan.cl1, &scan.cl2}) {
    for (std::size_t edge = 1; edge < clock->changes.size(); ++edge) {
      ASSERT_GE(clock->changes[edge].at - clock->changes[edge - 1].at, 800ns);
    }
  }
  const std::vector<Time> shifts = scan.cl2.times(SC_LOGIC_0, since);
  const std::vector<Time> latches = scan.cl1.times(SC_LOGIC_0, shifts.front());
  ASSERT_GT(scan.d.times(SC_LOGIC_1, since).size(), 100U);
  ASSERT_GT(latches.size(), 32U);
  for (const Time shift : shifts) {
    ASSERT_GE(shift - scan.d.last_change(shift), 300ns);
    ASSERT_GE(scan.d.next_change(shift) - shift, 300ns);
  }
  for (std::size_t row = 0; row + 1 < latches.size(); ++row) {
    const auto next = std::lower_bound(shifts.begin(), shifts.end(), latches[row]);
    EXPECT_GE(latches[row] - next[-1], 500ns);
    EXPECT_GE(next[0] - latches[row], 500ns);
    EXPECT_EQ(std::lower_bound(next, shifts.end(), latches[row + 1]) - next, 200);
  }
  ASSERT_GT(scan.m.changes.size(), 3U);
  for (const auto& change : scan.m.changes) {
    EXPECT_EQ(scan.cl1.at(change.at), SC_LOGIC_0);
    EXPECT_LE(change.at - scan.cl1.last_change(change.at), 1000ns);
  }
}

TEST_P(ExtensionInterface, SendsTheLineLastDotFirstUpToTheChipsOwnSegments) {
  Scanner scan(*GetParam().profile);
  const int own_cells = GetParam().profile == &kNT7070B ? 16 : 8;
  scan.command({0x38, 0x0C, 0x40});
  scan.data(0b11010);
  scan.data(0);
  scan.command({static_cast<std::uint8_t>(0x80 + own_cells)});
  scan.data(0);
  scan.command({0xA7});
  scan.data(0);
  pass(40ms);

  const Time latch = scan.selections(0, 20ms).at(0);
  std::string sent;
  for (const Time shift : scan.cl2.times(SC_LOGIC_0, 1ms)) {
    if (shift < latch) sent += scan.d.at(shift).to_char();
  }
  const std::string line = "01011" + std::string(5 * (38 - own_cells), '0') + "01011";
  EXPECT_THAT(sent, testing::EndsWith(line));
}

INSTANTIATE_TEST_SUITE_P(Chips, ExtensionInterface,
                         testing::Values(InterfaceCase{"ST7066U", &kST7066U, 410},
                                         InterfaceCase{"NT7066U", &kNT7066U, 350},
                                         InterfaceCase{"NT7070B", &kNT7070B, 350}),
                         [](const auto& test) { return test.param.name; });

/// A character with only its top left dot, in the first cell.
void show_one_dot(Scanner& scan) {
  scan.command({0x38, 0x0C, 0x40});
  for (int row = 0; row < 8; ++row) scan.data(row == 0 ? 0x10 : 0);
  scan.command({0x80});
  scan.data(0);
}

void expect_levels(const Scanner& scan, Time at, bool m) {
  const std::vector<double> levels{scan.com[0].at(at), scan.com[1].at(at), scan.seg[0].at(at), scan.seg[1].at(at)};
  EXPECT_EQ(levels, m ? (std::vector{kVdd, kV4, kV5, kV3}) : (std::vector{kV5, kV1, kVdd, kV2}));
}

TEST(Scan, WaveformBTogglesMAsEachFrameStarts) {
  Scanner scan(kST7066U);
  show_one_dot(scan);
  pass(60ms);
  const std::vector<Time> starts = scan.selections(0, 20ms);
  for (int frame = 0; frame < 2; ++frame) {
    EXPECT_EQ(scan.m.last_change(starts.at(frame)), starts[frame]);
    EXPECT_EQ(scan.m.next_change(starts[frame]), starts.at(frame + 1));
    expect_levels(scan, starts[frame], scan.m.at(starts[frame]) == SC_LOGIC_1);
  }
}

class WaveformA : public testing::TestWithParam<bool> {};

TEST_P(WaveformA, MakesAWholeCycleInEachRow) {
  CharacterConfig config;
  config.waveform = Waveform::a;
  Scanner scan(kNT7070B, config, GetParam());
  show_one_dot(scan);
  pass(40ms);
  const std::vector<Time> halves = scan.selections(0, 20ms);
  EXPECT_NEAR(microseconds(halves.at(1) - halves.at(0)), 100 / 0.27, 0.001);
  expect_levels(scan, halves[0], false);
  expect_levels(scan, halves[1], true);
  if (!GetParam()) return;
  EXPECT_EQ(scan.m.at(halves[0]), SC_LOGIC_0);
  EXPECT_EQ(scan.m.at(halves[1]), SC_LOGIC_1);
}

INSTANTIATE_TEST_SUITE_P(WithExtension, WaveformA, testing::Bool());

TEST(Scan, DisplayOffBlanksTheSegmentsWhileTheCommonsScanOn) {
  Scanner scan(kST7066U);
  show_one_dot(scan);
  pass(30ms);
  EXPECT_EQ(scan.dots(0, 15ms), "#....");
  scan.command({0x08});
  pass(30ms);
  EXPECT_EQ(scan.dots(0, 35ms), ".....");
  EXPECT_THAT(scan.seg[0].times(kVdd, 35ms), testing::IsEmpty());
}

TEST(Scan, CursorIsTheEighthRowOrWithTheTallFontTheEleventh) {
  Scanner scan(kST7066U);
  scan.command({0x30, 0x0E, 0x81});
  pass(40ms);
  EXPECT_EQ(scan.dots(6, 15ms, 11), "...........");
  EXPECT_EQ(scan.dots(7, 15ms, 11), ".....#####.");
  scan.command({0x34});
  pass(40ms);
  EXPECT_EQ(scan.dots(7, 55ms, 11), "...........");
  EXPECT_EQ(scan.dots(10, 55ms, 11), ".....#####.");
}

/// The time from the first frame with the blinking cell lit to the first with it dark again, in ms.
double blink_phase(const CharacterProfile& profile) {
  Scanner scan(profile, {}, false);
  scan.command({0x38, 0x0D});
  pass(1100ms);
  std::vector<Time> lit;
  for (const Time frame : scan.selections(0, 20ms)) {
    if (scan.dots(0, frame) == "#####") lit.push_back(frame);
  }
  return microseconds(lit.at(1) - lit.at(0)) * static_cast<double>(lit.size()) / 1000;
}

TEST(Scan, BlinkPhaseIs379MillisecondsAt270Kilohertz) { EXPECT_NEAR(blink_phase(kST7066U), 379.2, 0.1); }
TEST(Scan, BlinkPhaseOfNJU6466Is491Milliseconds) { EXPECT_NEAR(blink_phase(kNJU6466), 491.5, 0.1); }

TEST(Scan, ChangeOfModeInMidFrameTakesEffectAtTheNextRow) {
  Scanner scan(kST7066U);
  pass(5ms);  // COM3 is selected, and COM4's dots are on their way.
  scan.command({0x38});
  pass(20ms);
  const auto row_clocks = [&](int common) {
    return std::lround(microseconds(scan.selections(common + 1, 1ms).at(0) - scan.selections(common, 1ms).at(0)) *
                       0.27);
  };
  EXPECT_THAT((std::vector{row_clocks(1), row_clocks(2), row_clocks(3), row_clocks(7), row_clocks(14)}),
              ElementsAre(400, 400, 200, 200, 200));
}

TEST(Scan, FollowsAClockOnOsc1AndStopsWithIt) {
  Scanner scan(kST7066U);
  Wire osc1("osc1", SC_LOGIC_0);
  scan.chip.osc1(osc1);
  run([&] {
    for (int edge = 0; edge < 16000; ++edge) {
      pass(2500ns);
      osc1.write(to_logic(edge % 2 == 0));
    }
    pass(20ms);
  });
  const std::vector<Time> starts = scan.selections(0, 1us);
  ASSERT_EQ(starts.size(), 3U);
  EXPECT_EQ(starts[1] - starts[0], 3200 * 5us);
  EXPECT_EQ(scan.cl2.changes.back().at, 40ms);
}

TEST(Scan, UnboundRailsAreThoseOfALadderForTwoLines) {
  ST7066U chip("chip");
  VoltageProbe com1;
  chip.com[0](com1);
  pass(40ms);
  std::set<long> millivolts;
  for (const auto& change : com1.changes) millivolts.insert(std::lround(change.to * 1000));
  EXPECT_THAT(millivolts, ElementsAre(500, 1400, 4100, 5000));
}

TEST(Scan, NJU6466RefusesAnExtensionDriver) {
  NJU6466 chip("chip");
  Wire cl1;
  chip.cl1(cl1);
  EXPECT_THAT([] { pass(1us); }, testing::ThrowsMessage<std::exception>(HasSubstr("has no CL1, CL2, M or D")));
}

TEST(Scan, ChipWithNoDrivePortBoundMakesNoEvents) {
  ST7066U chip("chip");
  send(chip, 0, Register::instruction, 0x0F);
  EXPECT_FALSE(sc_core::sc_pending_activity());
}

}  // namespace
}  // namespace lcdvp::bench
