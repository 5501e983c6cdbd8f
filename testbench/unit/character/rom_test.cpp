// The built-in ROMs, and glyph files.
#include <fstream>
#include <sstream>

#include "lcdvp/character/row_function.h"
#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Reference {
  const char* name;
  const char* source;
  std::uint32_t checksum;  ///< FNV-1a over the eleven rows of each code from 0x10, as measured from the datasheet.
};
constexpr std::array<Reference, 6> kRoms{{{"0A", "ST7066U-0A", 0xE820A760},
                                          {"0B", "ST7066U-0B", 0x7E4AE9A6},
                                          {"0E", "ST7066U-0E", 0xB88CA890},
                                          {"A00", "HD44780U-A00", 0xCDAA2176},
                                          {"A02", "HD44780U-A02", 0xF5C4CEBC},
                                          {"cyrillic", "SPLC780D-02", 0x0D20B8F8}}};

TEST(Rom, HasTheChecksumOfItsDatasheetsTable) {
  for (const Reference& reference : kRoms) {
    const CharacterRom rom = CharacterRom::builtin(reference.name);
    std::uint32_t sum = 0x811C9DC5;
    for (unsigned code = 0x10; code <= 0xFF; ++code) {
      for (const std::uint8_t row : rom[code].rows) sum = (sum ^ row) * 0x01000193;
    }
    EXPECT_EQ(sum, reference.checksum) << reference.name;
  }
}

TEST(Rom, EqualsTheReferenceDotForDot) {
  if (std::string_view(LCDVP_REFERENCE_DIR).empty()) GTEST_SKIP() << "LCDVP_REFERENCE_DIR is not set";
  for (const auto& [name, source, checksum] : kRoms) {
    const CharacterRom rom = CharacterRom::builtin(name);
    std::ifstream file(LCDVP_REFERENCE_DIR "/roms/" + std::string(source) + ".txt");
    int glyphs = 0;
    for (std::string line; std::getline(file, line);) {
      std::istringstream words(line);
      unsigned code = 0;
      if (!(words >> std::hex >> code)) continue;
      std::array<std::uint8_t, 11> rows{};
      for (unsigned row = 0, dots = 0; words >> dots; ++row) rows.at(row) = dots;
      EXPECT_EQ(rom[code].rows, rows) << name << " " << to_hex(code);
      ++glyphs;
    }
    EXPECT_EQ(glyphs, 240) << name;
  }
}

TEST(Rom, NamesEveryGlyphThatHasDotsAndKeepsAscii) {
  for (const char* name : {"0A", "0B", "0E", "A00", "A02", "cyrillic"}) {
    const CharacterRom rom = CharacterRom::builtin(name);
    for (unsigned code = 0x10; code <= 0xFF; ++code) {
      const bool blank = rom[code].rows == Glyph{}.rows;
      EXPECT_EQ(rom[code].character == U' ', blank) << name << " " << to_hex(code);
      if (code < ' ' || code > (name[0] == 'c' ? 'z' : '}') || code == '\\') continue;
      EXPECT_EQ(rom[code].character, code) << name;
    }
  }
}

TEST(Rom, MapsWhatIsNotAsciiToItsLikenessInUnicode) {
  const auto text = [](const char* name, std::initializer_list<std::uint8_t> codes) {
    const CharacterRom rom = CharacterRom::builtin(name);
    std::u32string characters;
    for (const std::uint8_t code : codes) characters += rom[code].character;
    return characters;
  };
  EXPECT_EQ(text("0A", {0x5C, 0x7E, 0x7F, 0xB1, 0xDD, 0xDF, 0xE4, 0xF4, 0xFF}), U"¥→←ｱﾝ°μΩ█");
  EXPECT_EQ(text("0B", {0x10, 0x5C, 0x7E, 0x80, 0x9A, 0xDF}), U"±\\~ÇÜα");
  EXPECT_EQ(text("A02", {0x5C, 0x80, 0xB0, 0xE1, 0xFF}), U"\\Б°áÿ");
  EXPECT_EQ(text("cyrillic", {0xA0, 0xAF, 0xB0, 0xBF, 0xC0, 0xC7, 0xE0, 0xE6}), U"БЭЮтчяДщ");
  EXPECT_EQ(text("0E", {0x5C, 0x83, 0xC3, 0xDA}), U"¥Üß\\");
}

TEST(Rom, EveryChipStartsWithTheEnglishJapaneseOne) {
  for (const CharacterProfile* profile : kAllCharacterProfiles) {
    EXPECT_EQ(CharacterCore(*profile, {}).rom()[0xB1].character, U'ｱ') << profile->name;
  }
  EXPECT_STREQ(kNT7066U.roms[1].name, "F01");
  EXPECT_STREQ(kNT7066U.roms[1].glyphs, "0B");
  EXPECT_THROW(CharacterRom::builtin("0C"), std::invalid_argument);
}

constexpr const char* kEuroAndBar = R"(; two glyphs side by side
0x80=€ 0x81=U+2595
..###  ....#
.#...  ....#   ; a comment
####.  ....#
.#...  ....#
####.  ....#
.#...  ....#
..###  ....#
)";

TEST(GlyphFile, DrawsOverRom0AUnlessItNamesAnotherBase) {
  const CharacterRom rom = CharacterRom::parse(kEuroAndBar);
  EXPECT_THAT(rom[0x80].rows, ElementsAre(0x07, 0x08, 0x1E, 0x08, 0x1E, 0x08, 0x07, 0, 0, 0, 0));
  EXPECT_THAT(rom[0x81].rows, ElementsAre(1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0));
  EXPECT_EQ(rom[0x80].character, U'€');
  EXPECT_EQ(rom[0x81].character, U'▕');
  EXPECT_EQ(rom[0x5C].character, U'¥');
  EXPECT_EQ(CharacterRom::parse(std::string("base 0b\n") + kEuroAndBar)[0x5C].character, U'\\');
  EXPECT_EQ(CharacterRom::parse(std::string("base none\n") + kEuroAndBar)['A'].rows, Glyph{}.rows);
}

TEST(GlyphFile, TakesHexRowsHashCommentsAndWindowsLineEnds) {
  const CharacterRom rom = CharacterRom::parse("\xEF\xBB\xBF# mask 7\r\n########\r\n0x10=x 01 02 1f # three rows\r\n");
  EXPECT_THAT(rom[0x10].rows, ElementsAre(1, 2, 0x1F, 0, 0, 0, 0, 0, 0, 0, 0));
}

TEST(GlyphFile, NamesAGlyphByItsDotsOrElseByItsCode) {
  const CharacterRom rom = CharacterRom::parse("0x90 1F 04 04 04 04 04 04\n0x41 01\n0x91 01 02");
  EXPECT_EQ(rom[0x90].character, U'T');
  EXPECT_EQ(rom[0x41].character, U'A');
  EXPECT_EQ(rom[0x91].character, U'▒');
}

TEST(GlyphFile, ReachesTheGlass) {
  CharacterConfig config;
  config.rom = std::make_shared<CharacterRom>(CharacterRom::parse(kEuroAndBar));
  CharacterRig rig(kNT7066U, config);
  rig.print("\x81");
  rig.commands({0x0C});
  rig.bus.flush();
  EXPECT_EQ(row_dots(rig.core, 0, {}), RowDots(0x10));
}

TEST(GlyphFile, AFaultIsNamedWithItsLine) {
  const auto rows = [](int count) {
    std::string text = "0x41\n";
    for (; count > 0; --count) text += "..#..\n";
    return text;
  };
  const std::pair<std::string, const char*> faults[]{
      {"", "line 1: there is no glyph"},
      {"; nothing\nhello", "line 2: 'hello' is not a code"},
      {"0x0F 01", "line 1: '0x0F' is not a code from 0x10 to 0xFF"},
      {"0x100 01", "line 1: '0x100' is not a code from 0x10 to 0xFF"},
      {"0x41 01\n0x41 02", "line 2: 0x41 is defined twice"},
      {"0x41 20", "line 1: '20' is not a row of five dots"},
      {"0x41 0 0 0 0 0 0 0 0 0 0 0 0", "line 1: a glyph has at most 11 rows"},
      {"0x41=ab 01", "line 1: 'ab' is not one printable character"},
      {"0x41=U+1B 01", "line 1: 'U+1B' is not one printable character"},
      {"base 0C", "line 1: 'base' takes one of"},
      {"..#..", "line 1: these dots have no code above them"},
      {"0x41 0x42\n..#..", "line 2: there are 2 codes above, but 1 groups"},
      {"0x41\n..#.", "line 2: '..#.' is not five dots"},
      {rows(6), "line 7: the glyph 0x41 has 6 rows"},
      {rows(12), "line 13: a glyph has at most 11 rows"},
      {"\x1B[2J" + std::string(5000, 'z'), "line 1: '?[2Jzzzzzzzzzzzzzzzzzzzz...' is not a code"},
  };
  for (const auto& fault : faults) {
    EXPECT_THAT([&] { CharacterRom::parse(fault.first); },
                testing::ThrowsMessage<std::invalid_argument>(HasSubstr(fault.second)));
  }
  EXPECT_EQ(CharacterRom::parse(rows(11))['A'].rows[10], 4);
}

}  // namespace
}  // namespace lcdvp::test
