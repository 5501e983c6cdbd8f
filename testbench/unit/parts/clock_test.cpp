// The DS1307 and the DS3231, by their register maps.
#include "lcdvp/parts/ds1307.h"
#include "lcdvp/parts/ds3231.h"
#include "socket.h"

namespace lcdvp::test {
namespace {

template <class Kind>
class Clock : public testing::Test {
 protected:
  Bytes a_second_after(Bytes time) {
    time.insert(time.begin(), 0x00);
    chip_.write(time);
    chip_.wait(1s);
    return chip_.read(7, {0x00});
  }

  Socket<Kind> chip_{DateTime{2026, 12, 25, 23, 58, 7}};
};
using Clocks = testing::Types<Ds1307, Ds3231>;
TYPED_TEST_SUITE(Clock, Clocks, );

TYPED_TEST(Clock, CountsInBcdOnSimulatedTimeAndThroughAPowerCycle) {
  EXPECT_EQ(this->chip_.address, 0x68);
  EXPECT_EQ(this->chip_.read(7, {0x00}), (Bytes{0x07, 0x58, 0x23, 5, 0x25, 0x12, 0x26})) << "a Friday";
  this->chip_.wait(122s);
  this->chip_.switch_off_and_on();
  EXPECT_EQ(this->chip_.read(7, {0x00}), (Bytes{0x10, 0x00, 0x00, 6, 0x26, 0x12, 0x26}));
}

TYPED_TEST(Clock, KnowsTheMonthsAndTheLeapYears) {
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x23, 7, 0x28, 0x02, 0x24}), (Bytes{0, 0, 0, 1, 0x29, 0x02, 0x24}));
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x23, 1, 0x28, 0x02, 0x25}), (Bytes{0, 0, 0, 2, 0x01, 0x03, 0x25}));
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x23, 1, 0x30, 0x09, 0x25}), (Bytes{0, 0, 0, 2, 0x01, 0x10, 0x25}));
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x23, 1, 0x31, 0x12, 0x29}), (Bytes{0, 0, 0, 2, 0x01, 0x01, 0x30}));
}

TYPED_TEST(Clock, StartsOnTheRightDayOfTheWeekInALeapYear) {
  EXPECT_EQ(Socket<TypeParam>(DateTime{2000, 1, 1}).reg(3), 6) << "a Saturday";
  EXPECT_EQ(Socket<TypeParam>(DateTime{2024, 2, 29}).reg(3), 4) << "a Thursday";
  EXPECT_EQ(Socket<TypeParam>(DateTime{2024, 3, 3}).reg(3), 7) << "a Sunday";
}

TYPED_TEST(Clock, InTwelveHourModeTheDayEndsAtElevenPm) {
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x51, 1, 1, 1, 0}), (Bytes{0, 0, 0x72, 1, 1, 1, 0}));
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x72, 1, 1, 1, 0}), (Bytes{0, 0, 0x61, 1, 1, 1, 0}));
  EXPECT_EQ(this->a_second_after({0x59, 0x59, 0x71, 1, 1, 1, 0}), (Bytes{0, 0, 0x52, 2, 2, 1, 0}));
}

TYPED_TEST(Clock, WritingTheSecondsStartsTheSecondAnew) {
  this->chip_.wait(900ms);
  this->chip_.write({0x00, 0x30});
  this->chip_.wait(999ms);
  EXPECT_EQ(this->chip_.reg(0), 0x30);
  this->chip_.wait(1ms);
  EXPECT_EQ(this->chip_.reg(0), 0x31);
}

TYPED_TEST(Clock, ACarryDoesNotTearARead) {
  auto& chip = this->chip_;
  chip.wait(52s);
  chip.write({0x00});
  chip.bus.begin(chip.now, 0x68, true, 0);
  EXPECT_EQ(chip.bus.read(chip.now, 0), 0x59);
  EXPECT_EQ(chip.bus.read(chip.now + 1s, 0), 0x58);
}

TYPED_TEST(Clock, RefusesADayThatIsNotOnTheCalendar) {
  EXPECT_THROW(TypeParam(DateTime{2025, 2, 29}), std::invalid_argument);
}

TEST(Ds1307, IsHaltedAfterItsFirstPowerUntilChIsCleared) {
  Socket<Ds1307> chip(std::nullopt);
  chip.wait(5s);
  EXPECT_EQ(chip.read(8, {0x00}), (Bytes{0x80, 0, 0, 1, 1, 1, 0, 0x03}));
  chip.write({0x00, 0x00});
  chip.wait(2s);
  EXPECT_EQ(chip.reg(0), 2);
}

TEST(Ds1307, ItsRamEndsAt3FWhereThePointerWraps) {
  Socket<Ds1307> chip;
  chip.write({0x3E, 0xAB, 0xCD, 0x45});
  EXPECT_EQ(chip.read(3, {0x3E}), (Bytes{0xAB, 0xCD, 0x45}));
  EXPECT_EQ(chip.reg(0), 0x45);
}

TEST(Ds1307, ItsOutputIsALevelOrOneOfFourRates) {
  Socket<Ds1307> chip;
  EXPECT_EQ(chip.level("sqw"), '0');
  chip.write({0x07, 0x80});
  EXPECT_EQ(chip.level("sqw"), '1');
  std::uint8_t control = 0x10;
  for (const int hertz : {1, 4096, 8192, 32768}) {
    chip.write({0x07, control++});
    EXPECT_EQ(chip.edges("sqw", 1s, 10us), 2 * hertz);
  }
}

TEST(Ds3231, SaysThatItHasLostPowerUntilTheFlagIsCleared) {
  Socket<Ds3231> chip(std::nullopt);
  EXPECT_EQ(chip.read(2, {0x0E}), (Bytes{0x1C, 0x88}));
  chip.write({0x0F, 0x00});
  chip.write({0x0F, 0x83});
  EXPECT_EQ(chip.reg(0x0F), 0x00) << "a flag cannot be set";
}

TEST(Ds3231, GivesItsTemperatureInQuartersAndTwosComplement) {
  EXPECT_EQ(Socket<Ds3231>(DateTime{}, 25.25).read(2, {0x11}), (Bytes{0x19, 0x40}));
  EXPECT_EQ(Socket<Ds3231>(DateTime{}, -0.25).read(2, {0x11}), (Bytes{0xFF, 0xC0}));
}

TEST(Ds3231, AnAlarmHoldsItsPinLowUntilItsFlagIsCleared) {
  Socket<Ds3231> chip;
  chip.write({0x07, 0x05, 0x80, 0x80, 0x80});
  chip.write({0x0E, 0x05});
  chip.wait(4999ms);
  EXPECT_EQ(chip.level("int"), '1');
  chip.wait(1ms);
  EXPECT_EQ(chip.level("int"), '0');
  chip.wait(3s);
  EXPECT_EQ(chip.reg(0x0F) & 3, 1);
  chip.write({0x0F, 0x00});
  EXPECT_EQ(chip.level("int"), '1');
}

TEST(Ds3231, AlarmTwoMatchesADayOfTheWeekAndSetsItsFlagUnasked) {
  Socket<Ds3231> chip(DateTime{2025, 1, 1, 12, 0, 0});
  chip.write({0x0B, 0x30, 0x12, 0x44});
  chip.wait(24h + 30min - 1s);
  EXPECT_EQ(chip.reg(0x0F) & 3, 0);
  chip.wait(1s);
  EXPECT_EQ(chip.reg(0x0F) & 3, 2);
  EXPECT_EQ(chip.level("int"), '1');
}

TEST(Ds3231, AlarmTwoWithAllItsMasksComesOnceAMinuteAtSecondZero) {
  Socket<Ds3231> chip(DateTime{2025, 1, 1, 12, 0, 0});
  chip.write({0x0B, 0x80, 0x80, 0x80});
  chip.wait(59s);
  EXPECT_EQ(chip.reg(0x0F) & 2, 0);
  chip.wait(1s);
  EXPECT_EQ(chip.reg(0x0F) & 2, 2);
}

TEST(Ds3231, HasFourRatesAndACenturyBit) {
  Socket<Ds3231> chip(DateTime{2099, 12, 31, 23, 59, 58});
  for (const auto& [control, hertz] : {std::pair{0x00, 1}, {0x08, 1024}, {0x10, 4096}, {0x18, 8192}}) {
    chip.write({0x0E, static_cast<std::uint8_t>(control)});
    EXPECT_EQ(chip.edges("sqw", 1s, 50us), 2 * hertz);
  }
  EXPECT_EQ(chip.read(2, {0x05}), (Bytes{0x81, 0x00}));
}

}  // namespace
}  // namespace lcdvp::test
