// 8051 firmware, from the command line.
#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class On8051 : public OverBothLinks {
 protected:
  [[nodiscard]] Outcome run(const std::string& name, const std::string& options) const {
    return sh("lcdvp run $FW/mcs51_" + name + ".ihx --mcu at89c52 --for 200ms $LINK --json - " + options);
  }
  static constexpr const char* kOnP0 = "--wire rs=P2.0,rw=P2.1,e=P2.2,db=P0 ";
};
LCDVP_OVER_BOTH_LINKS(On8051);

TEST_P(On8051, BothProgramsOfTheDatasheetShowTheirText) {
  EXPECT_THAT(run("eight_bit", "--wire rs=P3.0,rw=P3.1,e=P3.2,db=P1 --expect 'Eight lines'"), Exits(0));
  EXPECT_THAT(run("four_bit", "--wire 'rs=P3^0,rw=P3_1,e=p3.2,db=P1[7:4]' --expect 'Four lines'"), Exits(0));
}

TEST_P(On8051, ItsWiringIsFoundAndItsTimerKeepsTime) {
  const Json report = run("counter", "").json();
  EXPECT_EQ(report["wiring"]["db7"], "P0.7");
  EXPECT_EQ(report["text"][1], "00014           ");
  EXPECT_EQ(report["findings"], Json::array());
}

TEST_P(On8051, APollWithoutOnesInTheLatchFailsOnItsLine) {
  const Json report = run("without_ones", kOnP0).json();
  EXPECT_THAT(finding(report, "busy")["source"].dump(),
              AllOf(HasSubstr("counter.c:27 write"), HasSubstr("counter.c:40 main")));
  EXPECT_FALSE(finding(report, "contention").is_null());
}

TEST_P(On8051, TheWiringOfAShortDriverThatPollsWithoutOnesIsFound) {
  write("main.c", R"(#include <8052.h>
    static void wait(unsigned turns) { while (turns--) __asm__("nop"); }
    static void send(char rs, char value) { P2_0 = rs; P2_1 = 0; P1 = value; P2_2 = 1; P2_2 = 0; }
    static void put(char rs, char value) {
      unsigned char status;
      P2_0 = 0; P2_1 = 1;
      do { P2_2 = 1; status = P1; P2_2 = 0; } while (status & 0x80);
      send(rs, value);
    }
    void main(void) {
      P2_2 = 0;
      for (char i = 0; i < 3; ++i) { wait(1000); send(0, 0x38); }
      put(0, 0x38); put(0, 0x0C); put(0, 0x06); put(0, 0x01); for (const char* text = "Hello, world"; *text; ++text) put(1, *text);
      for (;;) {}
    })");
  const Json report = sh("sdcc main.c >&2 && lcdvp run main.ihx --mcu at89c52 --for 200ms $LINK --json -").json();
  EXPECT_EQ(report["wiring"]["rs"], "P2.0");
  EXPECT_EQ(report["wiring"]["rw"], "P2.1");
  EXPECT_FALSE(finding(report, "contention").is_null());
}

TEST_P(On8051, WithoutPullUpsP0FloatsOnAChipThatHasNone) {
  EXPECT_THAT(run("counter", kOnP0 + std::string("--panel 128x64 --wire cs1=P2.3,cs2=0 --no-pull-ups")).out,
              HasSubstr("\"floating\""));
  EXPECT_THAT(run("counter", kOnP0 + std::string("--panel 128x64 --wire cs1=P2.3,cs2=0")).out,
              testing::Not(HasSubstr("\"floating\"")));
}

TEST_P(On8051, MovxReachesADisplayAtItsAddressAndRamElsewhere) {
  EXPECT_THAT(run("on_bus", "--movx rs=A0,rw=A1,at=0x8000 --expect 'By MOVX'"), Exits(0));
  EXPECT_THAT(finding(run("on_bus", "--movx rs=A1,rw=A0,at=0x8000").json(), "undriven-data")["message"].dump(),
              HasSubstr("R/W low"));
  EXPECT_THAT(run("on_bus", "--movx rw=A1"), IsRefused("RS needs an address line"));
  EXPECT_THAT(sh("lcdvp run $FW/hello.elf --movx rs=A0"), IsRefused("--movx needs an 8051"));
  EXPECT_THAT(run("on_bus", "--movx rs=A0 --gdb -"), IsRefused("standard output"));
}

}  // namespace
}  // namespace lcdvp::test
