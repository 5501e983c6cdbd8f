// Patterns for text that changes.
#include <gmock/gmock.h>
#include "lcdvp/glass/text_pattern.h"

namespace lcdvp {
namespace {

TEST(TextPattern, HasSignsForDigitsCharactersAndNumbers) {
  struct Case {
    const char* pattern;
    const char* row;
    bool matches;
  };
  for (const Case& one : {Case{"##:##", "12:05   ", true},
                          {"##:##", "12:o5", false},
                          {"T=?C", "T=°C", true},
                          {"A*Z", "A to Z", true},
                          {"A*Z", "A to Zz", false},
                          {"{} V", "-12.5 V", true},
                          {"{} V", "- V", false},
                          {"{18..22.5}C", "22.5C", true},
                          {"{18..22.5}C", "22.6C", false},
                          {"{..0}", "-3", true},
                          {"{#}1", "#1", true},
                          {"{#}1", "21", false}})
    EXPECT_EQ(TextPattern(one.pattern).is_row(one.row), one.matches) << one.pattern << " on " << one.row;
}

TEST(TextPattern, ARangeTakesTheWholeNumberAndNotAPieceOfIt) {
  for (const char* row : {"T 120 C", "T -20 C", "T 1.20 C", "T 205 C"})
    EXPECT_FALSE(TextPattern("{18..22}").shown_in({row})) << row;
  EXPECT_TRUE(TextPattern("{18..22}").shown_in({"", "T 20 C"}));
}

TEST(TextPattern, RefusesBracesThatItCannotRead) {
  for (const char* pattern : {"{", "{5..1}", "{a..b}"})
    EXPECT_THROW(TextPattern{pattern}, std::invalid_argument) << pattern;
}

}  // namespace
}  // namespace lcdvp
