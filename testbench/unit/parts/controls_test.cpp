// The encoder, the key matrix and the backlight.
#include "lcdvp/parts/backlight.h"
#include "lcdvp/parts/encoder.h"
#include "lcdvp/parts/keypad.h"
#include "socket.h"

namespace lcdvp::test {
namespace {

/// A and B in the middle of each quarter.
std::string states(Socket<Encoder>& knob, int detents) {
  knob.part.turn(knob.now, detents, 40ms);
  std::string seen;
  for (int quarter = 0; quarter < 4 * std::abs(detents); ++quarter) {
    knob.wait(5ms);
    seen += {knob.level("a"), knob.level("b"), ' '};
    knob.wait(5ms);
  }
  return seen;
}

TEST(Encoder, ALeadsClockwiseAndADetentIsAWholeCycle) {
  Socket<Encoder> knob;
  EXPECT_EQ(states(knob, 2), "01 00 10 11 01 00 10 11 ");
  EXPECT_EQ(states(knob, -1), "10 00 01 11 ");
}

TEST(Encoder, BouncesOnlyIfAskedAndThenComesToRest) {
  for (const auto& [bounce, further_edges] : {std::pair<Time, int>{0ms, 0}, {1ms, 4}}) {
    Socket<Encoder> knob(bounce);
    knob.part.set_key(knob.now, 0, true);
    EXPECT_EQ(knob.edges("press", 1ms, 10us), further_edges);
    EXPECT_EQ(knob.edges("press", 10ms, 10us), 0);
    EXPECT_EQ(knob.level("press"), '0');
  }
}

TEST(Keypad, AKeyJoinsItsRowAndItsColumnBothWays) {
  Socket<Keypad> pad(4U, 3U);
  ASSERT_EQ(pad.part.keys().at(5), "6");
  pad.part.set_key(pad.now, 5, true);
  pad.set({"r1"}, '0');
  EXPECT_EQ(pad.level("c3"), 'z');
  pad.set({"r2"}, '0');
  EXPECT_EQ(std::string({pad.level("c2"), pad.level("c3")}), "z0");
  pad.set({"r2"}, 'z');
  pad.set({"c3"}, '1');
  EXPECT_EQ(pad.level("r2"), '1');
  pad.part.set_key(pad.now, 5, false);
  EXPECT_EQ(pad.level("r2"), 'z');
}

TEST(Keypad, ThreeCornersMakeAGhostOfTheFourth) {
  Socket<Keypad> pad(4U, 4U, std::vector<std::string>{}, Keypad::PullUps::columns);
  pad.set({"r2"}, '0');
  for (const int key : {0, 4}) pad.part.set_key(pad.now, key, true);
  EXPECT_EQ(pad.level("c2"), '1');
  pad.part.set_key(pad.now, 1, true);
  EXPECT_EQ(pad.level("c2"), '0');
}

TEST(Keypad, RefusesKeysThatDoNotFillIt) { EXPECT_THROW(Keypad(2, 2, {"a", "b", "c"}), std::invalid_argument); }

TEST(Backlight, IsLitBetweenThePulsesThatDimIt) {
  Socket<Backlight> light(std::vector{Backlight::LitWhen::high});
  EXPECT_FALSE(light.part.lit(light.now));
  light.pulse({"led0"});
  EXPECT_TRUE(light.part.lit(light.now + 2ms));
  EXPECT_FALSE(light.part.lit(light.now + 30ms));
}

}  // namespace
}  // namespace lcdvp::test
