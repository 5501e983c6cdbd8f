// The extension drivers, the ladder and the glass, each on its own pins.
#include "drive/bench.h"
#include "lcdvp/extension/segment_driver.h"
#include "lcdvp/glass/bias.h"
#include "lcdvp/glass/glass.h"

namespace lcdvp::bench {
namespace {

using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_1;
using testing::DoubleNear;
using testing::Pointwise;

template <class Signal>
void set(Signal& wire, bool high) {
  wire.write(to_logic(high));
  pass(1us);
}

/// A driver whose rail Vn is at n volts, so that an output's level names its rail.
template <class Driver>
struct Rig {
  Driver chip{"chip"};
  Wire cl1{"cl1", SC_LOGIC_0}, cl2{"cl2", SC_LOGIC_0}, m{"m", SC_LOGIC_0}, shl1, shl2, fcs;
  sc_core::sc_signal_resolved dl1, dr1, dl2, dr2;
  Volts v1{"v1", 1}, v2{"v2", 2}, v3{"v3", 3}, v4{"v4", 4}, v5{"v5", 5}, v6{"v6", 6};
  sc_core::sc_vector<Volts> y{"y", chip.y.size()};

  explicit Rig(bool left1 = false, bool left2 = false, bool commons = false) {
    chip.cl1(cl1);
    chip.cl2(cl2);
    chip.m(m);
    chip.shl1(shl1);
    chip.shl2(shl2);
    chip.dl1(dl1);
    chip.dr1(dr1);
    chip.dl2(dl2);
    chip.dr2(dr2);
    chip.v1(v1);
    chip.v2(v2);
    chip.v3(v3);
    chip.v4(v4);
    chip.y(y);
    if constexpr (std::is_same_v<Driver, NT7065B>) {
      chip.fcs(fcs);
      chip.v5(v5);
      chip.v6(v6);
    }
    sc_core::sc_spawn([=] {
      shl1.write(to_logic(left1));
      shl2.write(to_logic(left2));
      fcs.write(to_logic(commons));
    });
    pass(1us);
  }

  /// Shifts the same bits into both halves, first bit first.
  void shift(std::string_view bits) {
    for (const char bit : bits) {
      set(cl2, true);
      set(shl1.read() == SC_LOGIC_1 ? dr1 : dl1, bit == '1');
      set(shl2.read() == SC_LOGIC_1 ? dr2 : dl2, bit == '1');
      set(cl2, false);
    }
  }

  void latch() {
    set(cl1, true);
    set(cl1, false);
  }

  [[nodiscard]] std::string rails() const {
    std::string levels;
    for (const Volts& output : y) levels += static_cast<char>('0' + output.read());
    return levels;
  }
};

TEST(NT7065B, OutputsFollowTheTableOfDataAndM) {
  Rig<NT7065B> rig;
  rig.shift("1101");
  rig.latch();
  EXPECT_EQ(rig.rails(), "24224444444444444444" + std::string("26226666666666666666"));
  set(rig.m, true);
  EXPECT_EQ(rig.rails(), "13113333333333333333" + std::string("15115555555555555555"));
}

TEST(NT7065B, RunsWhereASubclassReplacesTheTyingOfOpenPins) {
  struct Own : NT7063B {
    using NT7063B::NT7063B;
    void before_end_of_elaboration() override {}
  };
  Rig<Own> rig;
  rig.shift("1");
  rig.latch();
  EXPECT_EQ(rig.rails().substr(0, 2), "24");
}

TEST(NT7065B, SharesItsClocksOnlyWithADriverThatServesThem) {
  NT7065B first("first");
  NT7065B second("second");
  second.share_clocks(first);
  EXPECT_THROW(first.share_clocks(first), std::invalid_argument);
  EXPECT_THROW(first.share_clocks(second), std::invalid_argument);
}

TEST(NT7065B, ShlHighTurnsItsOwnHalfAround) {
  Rig<NT7065B> rig(true, false);
  rig.shift("1101");
  rig.latch();
  EXPECT_EQ(rig.rails(), "44444444444444442242" + std::string("26226666666666666666"));
}

TEST(NT7065B, ShiftsAsCl2FallsAndLatchesAsCl1Falls) {
  Rig<NT7065B> rig;
  set(rig.dl1, true);
  set(rig.cl2, true);
  rig.latch();
  EXPECT_EQ(rig.y[0].read(), 4);
  set(rig.cl2, false);
  set(rig.cl1, true);
  EXPECT_EQ(rig.y[0].read(), 4);
  set(rig.cl1, false);
  EXPECT_EQ(rig.y[0].read(), 2);
}

TEST(NT7065B, SerialOutputMovesAtTheRiseAfterTheTwentiethShift) {
  Rig<NT7065B> rig(false, true);
  rig.shift("10000000000000000000");
  EXPECT_EQ(rig.dr1.read(), SC_LOGIC_0);
  EXPECT_EQ(rig.dl2.read(), SC_LOGIC_0);
  set(rig.cl2, true);
  EXPECT_EQ(rig.dr1.read(), SC_LOGIC_1);
  EXPECT_EQ(rig.dl2.read(), SC_LOGIC_1);
}

TEST(NT7065B, FcsMakesTheSecondHalfACommonDriver) {
  Rig<NT7065B> rig(false, false, true);
  set(rig.dl2, true);
  set(rig.cl1, true);
  set(rig.dl2, false);
  set(rig.cl1, false);
  EXPECT_EQ(rig.rails().substr(20, 3), "555");
  set(rig.cl2, true);
  EXPECT_EQ(rig.rails().substr(20, 3), "155");
  set(rig.m, true);
  EXPECT_EQ(rig.rails().substr(20, 3), "266");
  EXPECT_EQ(rig.rails().substr(0, 3), "333");
}

TEST(NT7063B, HasTwoHalvesOfFortyOnTheSameRails) {
  Rig<NT7063B> rig(false, true);
  rig.shift("11" + std::string(37, '0') + "1");
  rig.latch();
  EXPECT_EQ(rig.rails(), "2" + std::string(37, '4') + "2222" + std::string(37, '4') + "2");
  set(rig.m, true);
  EXPECT_EQ(rig.rails(), "1" + std::string(37, '3') + "1111" + std::string(37, '3') + "1");
}

TEST(Ladder, GivesTheDatasheetsRailsForEachDuty) {
  const auto rails = [](int duty, double vlcd) { return Bias::for_duty(duty).rails({5}, Voltage{vlcd}).volts; };
  const auto are = [](const std::vector<double>& volts) { return Pointwise(DoubleNear(1e-9), volts); };
  EXPECT_THAT(rails(8, 4), are({5, 4, 3, 3, 2, 1}));
  EXPECT_THAT(rails(11, 4), are({5, 4, 3, 3, 2, 1}));
  EXPECT_THAT(rails(16, 5), are({5, 4, 3, 2, 1, 0}));
  EXPECT_THAT(rails(32, 6.7), are({5, 4, 3, 0.3, -0.7, -1.7}));
  EXPECT_THAT(rails(64, 9), are({5, 4, 3, -2, -3, -4}));
  EXPECT_THAT(rails(128, 12), are({5, 4, 3, -5, -6, -7}));
}

TEST(Glass, IntegratesAnyWaveformAcrossEachDot) {
  Glass glass("glass", 4, 3);
  sc_core::sc_vector<Volts> com("com", 4), seg("seg", 2);
  glass.com(com);
  glass.seg[0](seg[0]);
  glass.seg[1](seg[1]);
  std::mt19937 random(4);
  std::array<std::array<double, 2>, 4> sum{}, squares{};
  double both_frames = 0;
  double last_frame = 0;
  for (int frame = 0; frame < 2; ++frame) {
    squares = {};
    last_frame = 0;
    for (int step = 0; step < 50; ++step) {
      for (Volts& line : com) line.write(static_cast<double>(random() % 3));
      for (Volts& line : seg) line.write(static_cast<double>(random() % 7) - 3);
      const int duration = 1 + static_cast<int>(random() % 9);
      pass(duration * 1us);
      last_frame += duration;
      for (int dot = 0; dot < 8; ++dot) {
        const double across = com[dot / 2].read() - seg[dot % 2].read();
        sum[dot / 2][dot % 2] += across * duration;
        squares[dot / 2][dot % 2] += across * across * duration;
      }
    }
    both_frames += last_frame;
    glass.end_frame();
  }
  for (int dot = 0; dot < 8; ++dot) {
    EXPECT_NEAR(glass.rms(dot / 2, dot % 2).volts, std::sqrt(squares[dot / 2][dot % 2] / last_frame), 1e-9);
    EXPECT_NEAR(glass.dc(dot / 2, dot % 2).volts, sum[dot / 2][dot % 2] / both_frames, 1e-9);
  }
  EXPECT_EQ(glass.rms(0, 2).volts, 0) << "an open electrode";
}

}  // namespace
}  // namespace lcdvp::bench
