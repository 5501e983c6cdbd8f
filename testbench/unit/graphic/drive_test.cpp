// The NT7107, and the NT7108's clocks and segment outputs, on their signals.
#include <deque>

#include "drive/bench.h"
#include "lcdvp/graphic/nt7107.h"
#include "lcdvp/graphic/nt7108.h"

namespace lcdvp::bench {
namespace {

using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_1;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// An NT7108 whose rail Vn is at n volts, with its clock inputs in the test's hands.
struct Segments {
  NT7108 chip{sc_core::sc_gen_unique_name("chip")};
  FindingLog log;
  sc_core::sc_vector<Wire> wires{sc_core::sc_gen_unique_name("wire"), 6};
  Wire &clk1 = wires[0], &clk2 = wires[1], &cl = wires[2], &frm = wires[3], &m = wires[4], &adc = wires[5];
  sc_core::sc_vector<Volts> rails{sc_core::sc_gen_unique_name("v"), 6}, s{sc_core::sc_gen_unique_name("s"), 64};

  explicit Segments(bool clocked = false) {
    chip.set_sink(log);
    for (Wire& wire : wires) wire.write(to_logic(&wire == &clk1 || &wire == &clk2 || &wire == &adc));
    for (int rail = 0; rail < 6; ++rail) rails[rail].write(rail);
    if (clocked) {
      chip.clk1(clk1);
      chip.clk2(clk2);
    }
    chip.cl(cl);
    chip.frm(frm);
    chip.m(m);
    chip.adc(adc);
    chip.v0(rails[0]);
    chip.v2(rails[2]);
    chip.v3(rails[3]);
    chip.v5(rails[5]);
    chip.s(s);
  }

  /// Lights the dot of line n at Y address n, and no other.
  void draw_diagonal() {
    for (int address = 0; address < 512; ++address) {
      std::uint8_t dots = address % 64 / 8 == address / 64 ? 1 << address % 8 : 0;
      chip.core().access_ram(address, dots, true);
    }
    send(chip, 0, Register::instruction, 0x3F);
  }

  /// Returns the segment (from 1) that is at V0 in the next row, or 0.
  int next_row(bool first = false) {
    cl.write(SC_LOGIC_0);
    frm.write(to_logic(first));
    pass(50us);
    cl.write(SC_LOGIC_1);
    frm.write(SC_LOGIC_0);
    pass(50us);
    return lit();
  }

  [[nodiscard]] int lit() const {
    for (int line = 0; line < 64; ++line) {
      if (s[line].read() == 0) return line + 1;
    }
    return 0;
  }

  [[nodiscard]] std::vector<std::string> symbols() const {
    std::vector<std::string> found;
    // The rails are out of order, to tell them apart by their volts.
    for (const auto& entry : log.entries()) {
      if (entry.first.at > Time{1}) found.emplace_back(entry.first.symbol);
    }
    return found;
  }
};

TEST(NT7108Drive, OutputsFollowTheTableOfDataAndM) {
  Segments rig;
  rig.draw_diagonal();
  rig.next_row(true);
  EXPECT_THAT((std::vector{rig.s[0].read(), rig.s[1].read()}), ElementsAre(0, 2));
  rig.m.write(SC_LOGIC_1);
  pass(1us);
  EXPECT_THAT((std::vector{rig.s[0].read(), rig.s[1].read()}), ElementsAre(5, 3));
}

TEST(NT7108Drive, FrmPresetsZToTheStartLineAndClCountsItRound) {
  Segments rig;
  rig.draw_diagonal();
  EXPECT_EQ(rig.next_row(true), 1);
  send(rig.chip, 0, Register::instruction, 0xC0 + 62);
  EXPECT_EQ(rig.next_row(), 2);
  EXPECT_EQ(rig.next_row(true), 63);
  EXPECT_EQ(rig.next_row(), 64);
  EXPECT_EQ(rig.next_row(), 1);
  EXPECT_THAT(rig.symbols(), IsEmpty());
}

TEST(NT7108Drive, AdcLowPutsY0OnS64) {
  Segments rig;
  rig.adc.write(SC_LOGIC_0);
  rig.draw_diagonal();
  EXPECT_EQ(rig.next_row(true), 64);
  EXPECT_EQ(rig.next_row(), 63);
}

TEST(NT7108Drive, DisplayOffWaitsForTheRiseOfCl) {
  Segments rig;
  rig.draw_diagonal();
  rig.next_row(true);
  send(rig.chip, 0, Register::instruction, 0x3E);
  rig.cl.write(SC_LOGIC_0);
  pass(50us);
  EXPECT_EQ(rig.lit(), 1);
  EXPECT_EQ(rig.next_row(), 0);
}

/// Runs each waveform into a chip of its own, and returns the symbols of each chip's findings.
template <class Shape, class Play>
std::vector<std::vector<std::string>> findings_of(const std::vector<Shape>& shapes, Play play) {
  std::deque<Segments> rigs;
  for (const Shape& shape : shapes) {
    sc_core::sc_spawn([&play, &shape, rig = &rigs.emplace_back(true)] { play(*rig, shape); });
  }
  pass(2ms);
  std::vector<std::vector<std::string>> found;
  found.reserve(rigs.size());
  for (const Segments& rig : rigs) found.push_back(rig.symbols());
  return found;
}

/// In ns: CLK1 low, the gap, CLK2 low, the gap.
using Phases = std::array<int, 4>;

void play_phases(Segments& rig, const Phases& phases) {
  pass(1us);
  for (int step = 0; step < 16; ++step) {
    (step % 4 < 2 ? rig.clk1 : rig.clk2).write(to_logic(step % 2 == 1));
    pass(phases[step % 4] * 1ns);
  }
}

TEST(NT7108Drive, EachClockLimitHasTwoSides) {
  const auto found = findings_of<Phases>({{625, 625, 625, 625},
                                          {624, 700, 700, 700},
                                          {700, 624, 700, 700},
                                          {700, 700, 624, 700},
                                          {700, 700, 700, 624},
                                          {700, 625, 624, 625},
                                          {624, 625, 700, 625},
                                          {5000, 5000, 5000, 5000},
                                          {5000, 5000, 5000, 5030},
                                          {620, 625, 625, 625}},
                                         play_phases);
  EXPECT_THAT(found[0], IsEmpty());
  EXPECT_THAT(found[1], ElementsAre("tWL1"));
  EXPECT_THAT(found[2], ElementsAre("tD12"));
  EXPECT_THAT(found[3], ElementsAre("tWL2"));
  EXPECT_THAT(found[4], ElementsAre("tD21"));
  EXPECT_THAT(found[5], ElementsAre("tWL2", "tWH1"));
  EXPECT_THAT(found[6], ElementsAre("tWL1", "tWH2"));
  EXPECT_THAT(found[7], IsEmpty());
  EXPECT_THAT(found[8], ElementsAre("2 / tCY"));
  EXPECT_THAT(found[9], Contains("2 / tCY"));
}

/// In ns; FRM and M are delays from the edges of CL.
struct Control {
  int high, low, frm, m;
};

void play_control(Segments& rig, const Control& shape) {
  std::multimap<int, std::pair<Wire*, bool>> changes;
  for (int row = 0; row < 4; ++row) {
    const int rise = 10000 + row * (shape.high + shape.low);
    changes.insert({{rise, {&rig.cl, true}}, {rise + shape.high, {&rig.cl, false}}});
    if (row != 2) continue;
    changes.insert({{rise - shape.low + shape.frm, {&rig.frm, true}},
                    {rise + shape.frm, {&rig.frm, false}},
                    {rise + shape.m, {&rig.m, true}}});
  }
  for (const auto& [at, change] : changes) {
    pass(at * 1ns - now());
    change.first->write(to_logic(change.second));
  }
}

TEST(NT7108Drive, EachDisplayControlLimitHasTwoSides) {
  const auto found = findings_of<Control>({{35000, 35000, 2000, 2000},
                                           {35000, 35000, -2000, -2000},
                                           {34999, 35000, 0, 0},
                                           {35000, 34999, 0, 0},
                                           {35000, 35000, 2001, 0},
                                           {35000, 35000, -2001, 0},
                                           {35000, 35000, 0, 2001},
                                           {35000, 35000, 0, -2001}},
                                          play_control);
  EXPECT_THAT(found, ElementsAre(IsEmpty(), IsEmpty(), ElementsAre("tWH (CL)"), ElementsAre("tWL (CL)"),
                                 ElementsAre("tDF"), ElementsAre("tDF"), ElementsAre("tDM"), ElementsAre("tDM")));
}

TEST(NT7108Drive, BusyFollowsClk1AndNeverEndsWithoutIt) {
  Segments rig(true);
  run([&] {
    play_phases(rig, {2500, 2500, 2500, 2500});
    GraphicCore& core = rig.chip.core();
    core.write(now(), Register::data, 0);
    EXPECT_EQ(core.busy_until() - now(), 20us);
    pass(1ms);
    EXPECT_EQ(core.read(now(), Register::instruction), 0xA0);
    core.write(now(), Register::data, 0);
  });
  EXPECT_THAT(rig.symbols(), Contains("stopped"));
  EXPECT_THAT(rules(rig.log), Contains("busy"));
}

/// An NT7107 whose rail Vn is at n volts, with a probe on every output.
struct Commons {
  NT7107 chip{sc_core::sc_gen_unique_name("chip")};
  Straps straps;
  LogicProbe cl2, m, frm, clk1, clk2, dio1, dio2;
  sc_core::sc_vector<Volts> rails{sc_core::sc_gen_unique_name("v"), 6};
  sc_core::sc_vector<VoltageProbe> c{sc_core::sc_gen_unique_name("c"), 64};

  /// `levels` are those of DS1, DS2, FS, SHL and PCLK2. With a `master`, this is its slave.
  explicit Commons(std::string_view levels, Commons* master = nullptr) {
    const std::array inputs{&chip.ds1, &chip.ds2, &chip.fs, &chip.shl, &chip.pclk2};
    for (std::size_t strap = 0; strap < inputs.size(); ++strap) straps.tie(*inputs[strap], levels[strap]);
    straps.tie(chip.ms, master == nullptr ? '1' : '0');
    for (int rail = 0; rail < 6; ++rail) rails[rail].write(rail);
    const bool forwards = levels[3] == '1';
    chip.cl2(master != nullptr ? master->cl2 : cl2);
    chip.m(master != nullptr ? master->m : m);
    chip.dio1(master != nullptr && forwards ? master->dio2 : dio1);
    chip.dio2(master != nullptr && !forwards ? master->dio1 : dio2);
    chip.frm(frm);
    chip.v0(rails[0]);
    chip.v1(rails[1]);
    chip.v4(rails[4]);
    chip.v5(rails[5]);
    chip.c(c);
  }

  /// The commons (from 1) at V0 or V5.
  [[nodiscard]] std::vector<int> selected(Time at) const {
    std::vector<int> commons;
    for (int line = 0; line < 64; ++line) {
      if (c[line].at(at) == 0 || c[line].at(at) == 5) commons.push_back(line + 1);
    }
    return commons;
  }

  /// The rises of CL2 from the start of the second frame on.
  [[nodiscard]] std::vector<Time> rows() const { return cl2.times(SC_LOGIC_1, frm.times(SC_LOGIC_0).at(1)); }
};

TEST(NT7107, DutyFollowsDs1AndDs2AndTheFrameOnlyFs) {
  const std::map<std::string, std::pair<int, double>> modes{
      {"00111", {48, 70}},  {"01111", {64, 70}},  {"10111", {96, 70}},  {"11111", {128, 70}},
      {"00011", {48, 140}}, {"01011", {64, 140}}, {"10011", {96, 140}}, {"11011", {128, 140}}};
  std::deque<Commons> rigs;
  for (const auto& mode : modes) rigs.emplace_back(mode.first);
  pass(35ms);
  auto rig = rigs.begin();
  for (const auto& [straps, expected] : modes) {
    const std::vector<Time> rows = rig->rows();
    EXPECT_EQ(rows.at(expected.first), rig->frm.times(SC_LOGIC_0).at(2)) << straps;
    EXPECT_NEAR(1e6 / microseconds(rows[expected.first] - rows[0]), expected.second, 0.05) << straps;
    ++rig;
  }
}

TEST(NT7107, Clk1AndClk2AreHalfTheOscillatorAndLowForAQuarter) {
  Commons rig("01111");
  rig.chip.clk1(rig.clk1);
  rig.chip.clk2(rig.clk2);
  pass(20ms);
  const double period = 2 / 0.43;
  for (const LogicProbe* clock : {&rig.clk1, &rig.clk2}) {
    const std::vector<Time> falls = clock->times(SC_LOGIC_0, 1ms);
    EXPECT_NEAR(microseconds(falls.at(1) - falls[0]), period, 0.001);
    EXPECT_NEAR(microseconds(clock->next_change(falls[0]) - falls[0]), period / 4, 0.001);
  }
  const std::vector<Time> rows = rig.rows();
  EXPECT_NEAR(microseconds(rows.at(1) - rows[0]), 48 * period, 0.001);
  for (const Time edge : {rows[0], rig.cl2.next_change(rows[0])}) {
    EXPECT_EQ(rig.clk2.times(SC_LOGIC_0, edge).at(0), edge);
    EXPECT_NEAR(microseconds(rig.clk1.times(SC_LOGIC_0, edge).at(0) - edge), period / 2, 0.001);
  }
}

TEST(NT7107, FrmMAndTheDiosMarkTheStartOfTheFrame) {
  Commons rig("01111");
  pass(45ms);
  const std::vector<Time> rows = rig.rows();
  const Time start = rows.at(64);
  const Time half_row_before = rig.cl2.next_change(rows[63]);
  EXPECT_EQ(rig.frm.times(SC_LOGIC_1, rows[0]).at(0), half_row_before);
  EXPECT_EQ(rig.frm.next_change(half_row_before), start);
  EXPECT_EQ(rig.m.last_change(rows[0]), rows[0]);
  EXPECT_EQ(rig.m.next_change(rows[0]), start);
  for (const LogicProbe* dio : {&rig.dio1, &rig.dio2}) {
    EXPECT_EQ(dio->times(SC_LOGIC_1, rows[1]).at(0), half_row_before);
    EXPECT_EQ(dio->next_change(half_row_before), rig.cl2.next_change(start));
  }
  for (const Time at : {rows[0], start}) {
    const bool m = rig.m.at(at) == SC_LOGIC_1;
    EXPECT_EQ(rig.c[0].at(at), m ? 0 : 5);
    EXPECT_EQ(rig.c[1].at(at), m ? 4 : 1);
  }
}

TEST(NT7107, SlaveCarriesTheScanOnInEitherDirection) {
  Commons master("11111"), slave("11111", &master), back_master("11101"), back_slave("11101", &back_master);
  pass(35ms);
  const std::vector<Time> rows = master.rows();
  for (int row = 0; row < 128; ++row) {
    const Time at = rows.at(row);
    EXPECT_THAT((row < 64 ? master : slave).selected(at), ElementsAre(row % 64 + 1));
    EXPECT_THAT((row < 64 ? slave : master).selected(at), IsEmpty());
    EXPECT_THAT((row < 64 ? back_master : back_slave).selected(at), ElementsAre(64 - row % 64));
    EXPECT_THAT((row < 64 ? back_slave : back_master).selected(at), IsEmpty());
  }
  EXPECT_THAT(slave.frm.changes, IsEmpty());
}

TEST(NT7107, Pclk2LowShiftsAsCl2Falls) {
  Commons rig("01110");
  pass(20ms);
  const Time rise = rig.rows().at(5);
  EXPECT_THAT(rig.selected(rise), ElementsAre(5));
  EXPECT_THAT(rig.selected(rig.cl2.next_change(rise)), ElementsAre(6));
}

TEST(NT7107, RunsFromAClockOnCr) {
  Commons rig("01011");
  Wire cr("cr", SC_LOGIC_0);
  rig.chip.cr(cr);
  run([&] {
    for (int edge = 0; edge < 13000; ++edge) {
      pass(2us);
      cr.write(to_logic(edge % 2 == 0));
    }
  });
  EXPECT_EQ(rig.rows().at(64) - rig.rows().at(0), 3072 * 4us);
}

TEST(NT7107, WithNoOutputBoundMakesNoEvents) {
  const NT7107 chip("chip");
  pass(1us);
  EXPECT_FALSE(sc_core::sc_pending_activity());
}

TEST(Nt7108Drive, RstbBlanksTheSegmentsWithoutWaitingForCl) {
  Segments bench;
  Wire rstb("rstb", SC_LOGIC_1);
  bench.chip.rstb(rstb);
  pass(1us);
  bench.draw_diagonal();
  ASSERT_EQ(bench.next_row(true), 1);
  rstb.write(SC_LOGIC_0);
  pass(1ns);
  EXPECT_EQ(bench.lit(), 0);
}

TEST(Nt7108Drive, TheStatusShowsTheDisplayOnOnlyAfterCl) {
  Segments bench;
  pass(1us);
  bench.draw_diagonal();
  const auto off_bit = [&] { return bench.chip.core().peek(1s, Register::instruction) & 0x20; };
  EXPECT_EQ(off_bit(), 0x20);
  bench.next_row(true);
  EXPECT_EQ(off_bit(), 0);
}

TEST(Nt7108Drive, AClk2ThatStandsStillIsReported) {
  Segments bench(true);
  for (int edge = 0; edge < 40; ++edge) {
    bench.clk1.write(to_logic(edge % 2 == 0));
    pass(2500ns);
  }
  EXPECT_THAT(bench.log.entries(), Contains(testing::Truly([](const auto& entry) {
                return entry.first.message.find("CLK2 has stopped") != std::string::npos;
              })));
}

}  // namespace
}  // namespace lcdvp::bench
