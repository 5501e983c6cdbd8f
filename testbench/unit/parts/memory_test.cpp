// The 24Cxx EEPROMs, and the registers that stand in for a sensor.
#include "lcdvp/parts/eeprom.h"
#include "lcdvp/parts/registers.h"
#include "socket.h"

namespace lcdvp::test {
namespace {

TEST(Eeprom24, AnswersNoCallForFiveMillisecondsAfterAWrite) {
  Socket<Eeprom24> chip(k24C02);
  chip.write({0x10, 0x42});
  chip.wait(4999us);
  EXPECT_FALSE(chip.write({}));
  chip.wait(1us);
  EXPECT_EQ(chip.read(2, {0x10}), (Bytes{0x42, 0xFF}));
  chip.end_run();
  EXPECT_THAT(chip.log.entries(), testing::IsEmpty()) << "polling for the acknowledge is the datasheet's own way";
}

TEST(Eeprom24, AWriteWrapsWithinItsPageAndAReadWithinTheChip) {
  struct Row {
    EepromType type;
    std::size_t bytes;
    std::uint8_t page;
  };
  for (const Row& row : {Row{k24C02, 256, 8},
                         {k24C04, 512, 16},
                         {k24C08, 1024, 16},
                         {k24C16, 2048, 16},
                         {k24C32, 4096, 32},
                         {k24C64, 8192, 32},
                         {k24C128, 16384, 64},
                         {k24C256, 32768, 64},
                         {k24C512, 65536, 128}}) {
    SCOPED_TRACE(row.type.name);
    Socket<Eeprom24> chip(row.type);
    const Bytes start(row.bytes > 2048 ? 2 : 1, 0);
    Bytes message = start;
    message.back() = row.page - 1;
    message.insert(message.end(), {0xAA, 0xBB});
    chip.write(message);
    chip.wait(5ms);
    Bytes expected(row.bytes + 1, 0xFF);
    expected[row.page - 1] = 0xAA;
    expected.front() = expected.back() = 0xBB;
    EXPECT_EQ(chip.read(row.bytes + 1, start), expected);
  }
}

TEST(Eeprom24, ASmallOneTakesItsUpperAddressBitsFromTheCall) {
  Socket<Eeprom24> chip(k24C08, 0x54);
  chip.address = 0x57;
  chip.write({0x01, 0x42});
  EXPECT_EQ(chip.part.peek({}, 0x301), 0x42);
  chip.wait(5ms);
  chip.address = 0x53;
  EXPECT_FALSE(chip.write({}));
  EXPECT_THROW(Eeprom24(k24C08, 0x52), std::invalid_argument);
}

TEST(Eeprom24, WritesNothingWithoutAStopOrWhileProtected) {
  Socket<Eeprom24> chip(k24C02, 0x50, Bytes{1, 2, 3});
  chip.write({0x00, 9}, false);
  EXPECT_EQ(chip.reg(0), 1);
  chip.set({"wp"}, '1');
  chip.write({0x00, 9});
  EXPECT_EQ(chip.reg(0), 1) << "and it is ready at once";
  EXPECT_EQ(chip.read(1), Bytes{2}) << "a read goes on from the last";
  chip.switch_off_and_on();
  EXPECT_EQ(chip.reg(2), 3);
}

TEST(I2cRegisters, ByteRegistersFollowEachOtherAndAPowerCycleForgetsTheHostsWrites) {
  Socket<I2cRegisters> chip(0x76, RegisterLayout{}, I2cRegisters::Values{{0xD0, 0x60}});
  chip.write({0xD1, 7, 8});
  EXPECT_EQ(chip.read(2, {0xD0}), (Bytes{0x60, 7}));
  EXPECT_EQ(chip.read(1), Bytes{8});
  chip.switch_off_and_on();
  EXPECT_EQ(chip.read(2, {0xD0}), (Bytes{0x60, 0}));
}

TEST(I2cRegisters, AWideRegisterComesHighByteFirstAndAgainAndAgain) {
  Socket<I2cRegisters> chip(0x48, RegisterLayout{1, 2}, I2cRegisters::Values{{3, 0x1980}});
  EXPECT_EQ(chip.read(2, {3}), (Bytes{0x19, 0x80}));
  EXPECT_EQ(chip.read(2), (Bytes{0x19, 0x80}));
}

TEST(I2cRegisters, ThePointerMayHaveTwoBytesOrNone) {
  const I2cRegisters::Values values{{0, 5}, {0x1234, 6}};
  EXPECT_EQ(Socket<I2cRegisters>(0x29, RegisterLayout{2, 1}, values).read(1, {0x12, 0x34}), Bytes{6});
  EXPECT_EQ(Socket<I2cRegisters>(0x23, RegisterLayout{0, 1}, values).read(1, {0x10, 0x11}), Bytes{5});
}

}  // namespace
}  // namespace lcdvp::test
