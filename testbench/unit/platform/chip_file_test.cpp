// A chip file in the library.
#include "lcdvp/chips/chip_file.h"
#include <fstream>
#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

TEST(ChipFile, GivesAProfileForAnyController) {
  const std::string path = testing::TempDir() + "slow-" + std::to_string(getpid()) + ".chip";
  std::ofstream(path) << "base = st7066u\nname = Slow\nclear = 4.1ms\n";
  const ChipFile file(path);
  std::remove(path.c_str());
  ASSERT_EQ(file.graphic(), nullptr);
  CharacterRig rig(*file.character());
  rig.commands({0x01, 0x0C});
  EXPECT_THAT(rig.finding(Rule::busy).message, testing::HasSubstr("Slow at 270 kHz: 4.1 ms"));
}

}  // namespace
}  // namespace lcdvp::test
