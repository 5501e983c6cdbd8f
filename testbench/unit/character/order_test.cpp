// The datasheets' rules on the order of instructions and reads.
#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Names after(const CharacterProfile& profile, std::initializer_list<int> codes, int reads = 0,
            std::initializer_list<int> more = {}) {
  CharacterRig rig(profile);
  rig.commands(codes);
  rig.read(reads);
  rig.commands(more);
  return rig.rules();
}

TEST(StaleRead, ACursorShiftStandsInForAnAddressOnlyInDdram) {
  EXPECT_THAT(after(kST7066U, {0x38, 0x40, 0x14}, 1), ElementsAre("stale-read"));
  EXPECT_THAT(after(kST7066U, {0x38, 0x14}, 1), IsEmpty());
  EXPECT_THAT(after(kST7066U, {0x38, 0x40, 0x14, 0x41}, 1), IsEmpty());
}

TEST(StaleRead, OnlyTheFirstReadWithoutAnAddressIsInvalid) {
  CharacterRig rig(kNT7066U);
  rig.commands({0x38, 0x0C});
  rig.read(3);
  EXPECT_THAT(rig.rules(), ElementsAre("stale-read"));
  EXPECT_EQ(rig.log.count(Rule::stale_read), 1);
}

TEST(LateFunctionSet, IsNotedWhereTheDatasheetForbidsIt) {
  for (const CharacterProfile* chip : kAllCharacterProfiles) {
    const bool forbids = chip == &kNJU6466 || chip == &kHD44780U;
    EXPECT_EQ(after(*chip, {0x38, 0x0C, 0x38}).size(), forbids ? 1 : 0) << chip->name;
    EXPECT_EQ(after(*chip, {0x30, 0x0C, 0x38, 0x01}).size(), forbids || chip == &kSPLC780D ? 1 : 0) << chip->name;
  }
}

TEST(LateFunctionSet, ANewInitialisationByInstructionIsNone) {
  EXPECT_THAT(after(kHD44780U, {0x30, 0x0C, 0x30, 0x30, 0x30, 0x38, 0x0C}), IsEmpty());
  CharacterRig rig(kHD44780U);
  for (int start = 0; start < 2; ++start) {
    rig.start_four_bit();
    rig.commands({0x0C, 0x01});
  }
  EXPECT_THAT(rig.rules(), IsEmpty());
}

TEST(DisplayShift, AfterACgramReadIsNotedUntilADdramAddressIsSet) {
  EXPECT_THAT(after(kST7066U, {0x38, 0x40}, 1, {0x18}), ElementsAre("init-sequence"));
  EXPECT_THAT(after(kST7066U, {0x38, 0x40}, 1, {0x80, 0x18}), IsEmpty());
  EXPECT_THAT(after(kST7066U, {0x38, 0x80}, 1, {0x18}), IsEmpty());
  EXPECT_THAT(after(kNJU6466, {0x38, 0x40}, 1, {0x18}), IsEmpty());
}

}  // namespace
}  // namespace lcdvp::test
