// The MCP23008 and MCP23017 by their register maps, and the PCF8574's interrupt output.
#include "lcdvp/parts/mcp230xx.h"
#include "lcdvp/parts/pcf8574.h"
#include "socket.h"

namespace lcdvp::test {
namespace {

TEST(Mcp23008, StartsWithInputsAndAllElseZero) {
  Socket<Mcp23008> chip;
  EXPECT_EQ(chip.read(12, {0x00}), (Bytes{0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF})) << "and the pointer rolls over";
  EXPECT_EQ(chip.levels("gp"), "zzzzzzzz");
  EXPECT_THROW(Mcp23008(0x28), std::invalid_argument);
}

TEST(Mcp23008, AWriteToThePortGoesToTheLatchAndOnlyOutputsShowIt) {
  Socket<Mcp23008> chip;
  chip.write({0x09, 0xA5});
  EXPECT_EQ(chip.reg(0x0A), 0xA5);
  chip.write({0x00, 0xF0});
  EXPECT_EQ(chip.levels("gp"), "zzzz0101");
  chip.write({0x06, 0x3F});
  EXPECT_EQ(chip.levels("gp"), "zz110101") << "a pull-up is for an input";
  chip.set({"gp5"}, '0');
  EXPECT_EQ(chip.reg(0x09), 0x15);
  chip.write({0x01, 0x30});
  EXPECT_EQ(chip.reg(0x09), 0x25) << "IPOL";
}

TEST(Mcp23008, SeqopHoldsThePointerStill) {
  Socket<Mcp23008> chip;
  chip.write({0x05, 0x20});
  chip.write({0x0A, 0x01, 0x02, 0x03});
  EXPECT_EQ(chip.read(2, {0x0A}), (Bytes{3, 3}));
  EXPECT_EQ(chip.reg(0x00), 0xFF);
}

TEST(Mcp23008, AChangeIsCapturedUntilThePortOrTheCaptureIsRead) {
  Socket<Mcp23008> chip;
  chip.write({0x06, 0xFF});
  chip.write({0x02, 0x03});
  chip.set({"gp2"}, '0');
  EXPECT_EQ(chip.level("int"), '1');
  chip.set({"gp1"}, '0');
  chip.set({"gp1"}, 'z');
  EXPECT_EQ(chip.level("int"), '0');
  EXPECT_EQ(chip.reg(0x07), 0x02);
  EXPECT_EQ(chip.level("int"), '0') << "reading INTF clears nothing";
  EXPECT_EQ(chip.reg(0x08), 0xF9);
  chip.reg(0x09);
  EXPECT_EQ(chip.level("int"), '1');
}

TEST(Mcp23008, OnlyAnInputInterrupts) {
  Socket<Mcp23008> chip;
  chip.write({0x00, 0xFE});
  chip.write({0x02, 0x03});
  chip.write({0x0A, 0x01});
  EXPECT_EQ(chip.level("gp0"), '1');
  EXPECT_EQ(chip.level("int"), '1');
  chip.set({"gp1"}, '1');
  EXPECT_EQ(chip.reg(0x07), 0x02);
}

TEST(Mcp23008, AnInterruptAgainstDefvalStaysWhileThePinDiffers) {
  Socket<Mcp23008> chip;
  chip.set({"gp0"}, '1');
  chip.write({0x03, 0x01, 0x01, 0x02});
  chip.write({0x02, 0x01});
  EXPECT_EQ(chip.level("int"), '0') << "INTPOL makes it active high";
  chip.set({"gp0"}, '0');
  chip.reg(0x09);
  EXPECT_EQ(chip.level("int"), '1');
  chip.set({"gp0"}, '1');
  chip.reg(0x09);
  EXPECT_EQ(chip.level("int"), '0');
  chip.write({0x05, 0x06});
  EXPECT_EQ(chip.level("int"), '1') << "ODR overrides INTPOL, and the line has a pull-up";
}

TEST(Mcp23008, ItsResetPinAndAPowerCycleMakeAllPinsInputs) {
  Socket<Mcp23008> chip;
  chip.write({0x00, 0x00});
  chip.set({"reset"}, '0');
  EXPECT_FALSE(chip.write({0x00, 0x00}));
  chip.set({"reset"}, '1');
  EXPECT_EQ(chip.levels("gp"), "zzzzzzzz");
  chip.write({0x00, 0x00});
  chip.switch_off_and_on();
  EXPECT_EQ(chip.levels("gp"), "zzzzzzzz");
}

TEST(Mcp23017, PairsItsRegistersUntilBankIsSet) {
  Socket<Mcp23017> chip;
  chip.write({0x00, 0x00, 0x00});
  chip.write({0x12, 0x81, 0x42});
  EXPECT_EQ(chip.levels("gpa") + chip.levels("gpb"), "1000000101000010");
  chip.write({0x0B, 0x80});
  EXPECT_EQ((Bytes{chip.read(1, {0x05})[0], chip.read(1, {0x15})[0]}), (Bytes{0x80, 0x80})) << "one IOCON";
  EXPECT_EQ(chip.reg(0x0A), 0x81);
  EXPECT_EQ(chip.reg(0x1A), 0x42);
}

TEST(Mcp23017, InByteModeThePointerTogglesWithinAPair) {
  Socket<Mcp23017> chip;
  chip.write({0x0A, 0x20});
  chip.write({0x14, 1, 2, 3});
  EXPECT_EQ(chip.read(3, {0x14}), (Bytes{3, 2, 3}));
}

TEST(Mcp23017, MirrorJoinsTheTwoInterruptPins) {
  Socket<Mcp23017> chip;
  chip.write({0x05, 0x80});
  chip.set({"gpb7"}, '1');
  EXPECT_EQ(std::string({chip.level("inta"), chip.level("intb")}), "10");
  chip.write({0x0A, 0x40});
  EXPECT_EQ(chip.level("inta"), '0');
  chip.reg(0x12);
  EXPECT_EQ(chip.level("inta"), '0') << "the other port's read does not clear it";
  chip.reg(0x13);
  EXPECT_EQ(chip.level("inta"), '1');
}

TEST(Pcf8574Interrupt, IsLowUntilThePinReturnsOrThePortIsReadOrWritten) {
  Socket<Pcf8574> chip;
  chip.set({"p3"}, '0');
  EXPECT_EQ(chip.level("int"), '0');
  chip.set({"p3"}, 'z');
  EXPECT_EQ(chip.level("int"), '1');
  chip.set({"p3"}, '0');
  EXPECT_EQ(chip.read(1), Bytes{0xF7});
  EXPECT_EQ(chip.level("int"), '1');
  chip.set({"p3"}, 'z');
  EXPECT_EQ(chip.level("int"), '0');
  chip.write({0xFE});
  EXPECT_EQ(chip.level("int"), '1');
}

std::vector<FindingLog::Entry> findings_after_calls(const std::vector<int>& addresses) {
  Socket<Pcf8574> chip;
  chip.write({0xFF});
  for (const int address : addresses) {
    chip.address = address;
    chip.write({0x00});
  }
  chip.end_run();
  return chip.log.entries();
}

TEST(I2cNack, NamesTheUsualPartAtTheAddress) {
  const std::vector<FindingLog::Entry> findings = findings_after_calls({0x68, 0x68});
  ASSERT_EQ(findings.size(), 1);
  EXPECT_EQ(findings[0].first.rule, Rule::i2c_nack);
  EXPECT_THAT(findings[0].first.message, testing::AllOf(testing::HasSubstr("0x68"), testing::HasSubstr("DS1307")));
}

TEST(I2cNack, IsSilentAboutAScanOfTheBus) {
  std::vector<int> all;
  for (int address = 1; address < 127; ++address) all.push_back(address);
  EXPECT_THAT(findings_after_calls(all), testing::IsEmpty());
}

}  // namespace
}  // namespace lcdvp::test
