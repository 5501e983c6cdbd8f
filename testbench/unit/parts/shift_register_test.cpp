// The 74HC595, row by row of its function table.
#include "lcdvp/parts/shift_register.h"
#include "lcdvp/circuit/part_module.h"
#include "socket.h"
#include "support/initiator.h"

namespace lcdvp::test {
namespace {

class Hc595 : public testing::Test {
 protected:
  Hc595() { chip_.set({"ser", "srclk", "rclk"}, '0'); }

  void shift(const std::string& bits, const std::vector<std::string>& clocks = {"srclk"}) {
    for (const char bit : bits) {
      chip_.set({"ser"}, bit);
      chip_.pulse(clocks);
    }
  }
  void load(const std::string& bits) {
    shift(bits);
    chip_.pulse({"rclk"});
  }

  Socket<ShiftRegister595> chip_;
};

TEST_F(Hc595, TheFirstBitEndsInQ7AndOnlyTheLatchClockMovesTheOutputs) {
  load("11010010");
  EXPECT_EQ(chip_.levels("q"), "11010010");
  shift("011");
  EXPECT_EQ(chip_.levels("q"), "11010010");
  chip_.pulse({"rclk"});
  EXPECT_EQ(chip_.levels("q"), "10010011");
}

TEST_F(Hc595, TheSerialOutputFollowsTheLastStageWithoutTheLatch) {
  shift("1000000");
  EXPECT_EQ(chip_.level("q7s"), '0');
  shift("0");
  EXPECT_EQ(chip_.level("q7s"), '1');
}

TEST_F(Hc595, WithItsClocksJoinedTheLatchIsOnePulseBehind) {
  shift("101", {"srclk", "rclk"});
  EXPECT_EQ(chip_.levels("q"), "00000010");
}

TEST_F(Hc595, OutputEnableOpensTheOutputsButNotTheSerialOne) {
  load("10000001");
  chip_.set({"oe"}, '1');
  EXPECT_EQ(chip_.levels("q"), "zzzzzzzz");
  EXPECT_EQ(chip_.level("q7s"), '1');
  chip_.set({"oe"}, '0');
  EXPECT_EQ(chip_.levels("q"), "10000001");
}

TEST_F(Hc595, ResetClearsTheStagesAndLeavesTheLatch) {
  load("11111111");
  chip_.set({"mr"}, '0');
  EXPECT_EQ(chip_.level("q7s"), '0');
  EXPECT_EQ(chip_.levels("q"), "11111111");
  chip_.set({"mr"}, '1');
  chip_.pulse({"rclk"});
  EXPECT_EQ(chip_.levels("q"), "00000000");
}

TEST_F(Hc595, PromisesNoLevelBeforeItsFirstLatchPulse) {
  EXPECT_EQ(chip_.levels("q"), "zzzzzzzz");
  load("11111111");
  chip_.switch_off_and_on();
  EXPECT_EQ(chip_.levels("q"), "zzzzzzzz");
}

TEST(Hc595Modules, TwoInAChainTakeSixteenBits) {
  PartModule<ShiftRegister595> first("first");
  PartModule<ShiftRegister595> second("second");
  sc_core::sc_signal_resolved data("data"), clock("clock"), latch("latch"), carry("carry"), q0("q0"), q8("q8"),
      q9("q9");
  for (auto* chip : {&first, &second}) {
    chip->pin("srclk")(clock);
    chip->pin("rclk")(latch);
  }
  first.pin("ser")(data);
  first.pin("q7s")(carry);
  first.pin("q0")(q0);
  second.pin("ser")(carry);
  second.pin("q0")(q8);
  second.pin("q1")(q9);
  const auto set = [](sc_core::sc_signal_resolved& line, char level) {
    line.write(sc_dt::sc_logic(level));
    sc_core::wait(1, sc_core::SC_US);
  };
  simulate([&] {
    set(latch, '0');
    for (const char bit : std::string("0000001000000001")) {
      set(clock, '0');
      set(data, bit);
      set(clock, '1');
    }
    set(latch, '1');
    EXPECT_EQ(std::string({q9.read().to_char(), q8.read().to_char(), q0.read().to_char()}), "101");
  });
}

}  // namespace
}  // namespace lcdvp::test
