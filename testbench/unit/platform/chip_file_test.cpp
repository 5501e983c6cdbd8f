// A chip file in the library.
#include "lcdvp/chips/chip_file.h"
#include <fstream>
#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

ChipFile file_with(const std::string& text) {
  const std::string path = testing::TempDir() + "slow-" + std::to_string(getpid()) + ".chip";
  std::ofstream(path) << text;
  ChipFile file(path);
  std::remove(path.c_str());
  return file;
}

TEST(ChipFile, GivesAProfileForAnyController) {
  const ChipFile file = file_with("base = st7066u\nname = Slow\nclear = 4.1ms\n");
  ASSERT_EQ(file.graphic(), nullptr);
  CharacterRig rig(*file.character());
  rig.commands({0x01, 0x0C});
  EXPECT_THAT(rig.finding(Rule::busy).message, testing::HasSubstr("Slow at 270 kHz: 4.1 ms"));
}

TEST(ChipFile, AReadTakesAsLongAsAWriteAndAShiftAsAnInstructionUnlessTheyAreGiven) {
  const std::string text = "base = st7066u\nwrite = 60us\ninstruction = 50us\n";
  const ExecutionTimes alike = file_with(text).character()->execution;
  EXPECT_EQ(alike.read_data, 60us);
  EXPECT_EQ(alike.shift, 50us);
  const ExecutionTimes own = file_with("read = 70us\nshift = 80us\n" + text).character()->execution;
  EXPECT_EQ(own.read_data, 70us);
  EXPECT_EQ(own.shift, 80us);
  EXPECT_EQ(own.write_data, 60us);
}

}  // namespace
}  // namespace lcdvp::test
