// Several displays and parts in one run.
#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

using testing::StartsWith;

class Displays : public OverBothLinks {
 protected:
  Displays() {
    setenv("RIGHT", "right:display,panel=20x4,rs=PB4,rw=PB2,e=PB1,db4=PD5,db5=PD4,db6=PD3,db7=PD2", 1);
    setenv("BOTH", "--wire rs=PB4,rw=PB2,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2 --for 300ms", 1);
  }
  [[nodiscard]] Outcome run(const std::string& options, const std::string& keys = "") const {
    return sh("lcdvp run $FW/two_displays.elf $BOTH $LINK --part \"$RIGHT\"" + keys + " " + options);
  }
};
LCDVP_OVER_BOTH_LINKS(Displays);

TEST_P(Displays, EachHasItsPictureAndTheFirstKeepsTheTopLevel) {
  const Outcome outcome = run("--json -");
  ASSERT_THAT(outcome, Exits(0));
  const Json report = outcome.json();
  EXPECT_EQ(report["text"][0], "Left            ");
  EXPECT_EQ(report["wiring"]["e"], "PB3");
  EXPECT_EQ(report["displays"][0]["name"], "lcd");
  EXPECT_EQ(report["displays"][0]["pixels"], report["pixels"]);
  EXPECT_EQ(report["displays"][1]["name"], "right");
  EXPECT_EQ(report["displays"][1]["text"][0], "Right               ");
  EXPECT_EQ(report["displays"][1]["pixels"].size(), 4 * 8);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("right: ST7066U (ROM 0A), 20x4"), HasSubstr("lcd: Tightest margin")));
}

TEST_P(Displays, AFaultIsNamedForItsDisplayInEveryReport) {
  const Outcome outcome = run("--pin PC0=0 --json - --html page.html --log");
  ASSERT_THAT(outcome, Exits(1));
  const Json report = outcome.json();
  for (const Json& one : report.at("findings")) EXPECT_EQ(one["instance"], "right");
  EXPECT_THAT(finding(report, "busy")["source"].back().get<std::string>(), StartsWith("two_displays.c:"));
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("error busy on right"), HasSubstr("right: Clear Display"), HasSubstr("lcd: Data 'L'")));
  EXPECT_THAT(read("page.html"),
              AllOf(HasSubstr("busy on right"), HasSubstr("<h3>lcd</h3>"), HasSubstr("class=\"waveform\"")));
}

TEST_P(Displays, AnExpectedFindingOnOneDisplayExcusesNoOther) {
  write("t.lcd", "firmware = " LCDVP_BUILD_DIR "/firmware/two_displays.elf\npin = PC0=0\nlcd: expect finding busy\n");
  const Outcome outcome = sh("lcdvp test t.lcd $BOTH $LINK --part $RIGHT");
  EXPECT_THAT(outcome, Exits(1));
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("error busy on right"), HasSubstr("no busy finding on lcd")));
}

TEST_P(Displays, EachTakesItsOwnExpectationAndPicture) {
  EXPECT_THAT(run("--expect Left --png left.png", ",expect=Right,png=right.png"), Exits(0));
  EXPECT_THAT(sh("file left.png right.png").out, AllOf(HasSubstr("617 x 149"), HasSubstr("761 x 257")));
  const Outcome wrong = run("--expect Right");
  EXPECT_THAT(wrong, Exits(1));
  EXPECT_THAT(wrong.out, HasSubstr("the glass of lcd does not show \"Right\"; right shows it"));
}

TEST_P(Displays, ATraceHasAScopeForEachAndReplaysToBoth) {
  ASSERT_THAT(run("--vcd both.vcd"), Exits(0));
  EXPECT_THAT(read("both.gtkw"), AllOf(HasSubstr("lcdvp.lcd.bus.e\n"), HasSubstr("lcdvp.right.state.busy\n")));
  const Outcome replay =
      sh("lcdvp replay both.vcd $LINK --json - --wire e=lcd.bus.e --part "
         "right:display,panel=20x4,rs=rs,e=right.bus.e,db4=db4,db5=db5,db6=db6,db7=db7");
  ASSERT_THAT(replay, Exits(0));
  EXPECT_EQ(replay.json()["text"][0], "Left            ");
  EXPECT_EQ(replay.json()["displays"][1]["text"][0], "Right               ");
}

TEST_P(Displays, AScannedAndALazyOneShareATrace) {
  ASSERT_THAT(run("--vcd lazy.vcd"), Exits(0));
  ASSERT_THAT(run("--vcd mixed.vcd --expect Left", ",scan=pins,expect=Right"), Exits(0));
  EXPECT_EQ(sh("diff <(head -n -1 lazy.vcd) <(head -n -1 mixed.vcd)").out, "");
}

TEST_P(Displays, WithNoTopLevelWiringTheFirstPartIsTheFirstDisplay) {
  const Outcome outcome =
      sh("lcdvp run $FW/two_displays.elf $LINK --json - --chip nt7066u --part left:display,$WIRE --part $RIGHT");
  ASSERT_THAT(outcome, Exits(0));
  EXPECT_EQ(outcome.json()["displays"].size(), 2);
  EXPECT_EQ(outcome.json()["displays"][0]["name"], "left");
  EXPECT_THAT(outcome.json()["display"].get<std::string>(), StartsWith("NT7066U"));
}

TEST_P(Displays, TwoOnOneEnableShowTheSameAndMayNotBothAnswer) {
  const std::string twin = " $LINK --wire $WIRE --part twin:display,$WIRE --for 300ms --json -";
  const Outcome written = sh("lcdvp run $FW/hello.elf" + twin);
  ASSERT_THAT(written, Exits(0));
  EXPECT_EQ(written.json()["displays"][1]["pixels"], written.json()["pixels"]);
  EXPECT_EQ(finding(sh("lcdvp run $FW/polling.elf" + twin).json(), "multi-select")["instance"], "twin");
}

TEST_P(Displays, TwoBackpacksShareABus) {
  const Json report =
      sh("lcdvp run $FW/sketch_backpack.elf $LINK --i2c 0x26 --part other:display,i2c=0x27 --json -").json();
  EXPECT_THAT(report["displays"][1]["text"][0].get<std::string>(), HasSubstr("Wire at 0x27"));
  EXPECT_EQ(report["displays"][0]["transfers"], 0);
  EXPECT_EQ(finding(report, "display-off")["instance"], "lcd");
}

TEST_P(Displays, APinOfOneIsASourceForAnotherEvenIfItIsTied) {
  const Outcome outcome =
      sh("lcdvp run $FW/hello.elf $LINK --wire ${WIRE/rw=PB2/rw=0} --json - --part "
         "twin:display,rs=lcd.rs,rw=lcd.rw,e=LCD.E,db4=lcd.db4,db5=lcd.db5,db6=lcd.db6,db7=lcd.db7");
  ASSERT_THAT(outcome, Exits(0));
  EXPECT_EQ(outcome.json()["displays"][1]["pixels"], outcome.json()["pixels"]);
}

TEST_P(Displays, AHostThatFightsOneIsNoSecondAnswer) {
  const Json report =
      sh("lcdvp run $FW/bus_faults.elf --pin PC0=1 --pin PC1=0 $BOTH $LINK --part $RIGHT --json -").json();
  EXPECT_EQ(finding(report, "contention")["instance"], "lcd");
  EXPECT_EQ(finding(report, "multi-select"), nullptr);
}

using Parts = Shell;

TEST_F(Parts, TheFirstDisplaysOwnBusIsNotTheUsualOne) {
  const std::string own = " --part a:display,i2c=0x26,scl=PC0,sda=PC1";
  EXPECT_THAT(sh("lcdvp run $FW/sketch_backpack.elf" + own + " --part b:display,i2c=0x27,expect=Wire"), Exits(0));
  EXPECT_THAT(sh("lcdvp run $FW/soft_i2c.elf --wire scl=PD6,sda=PD7" + own + " --part b:display,i2c=0x3F,expect=Soft"),
              Exits(0));
}

TEST_F(Parts, TheCommandLineOutranksTheKeysOfAFilesFirstDisplay) {
  write("k.board", "part = left:display,chip=st7066u,rs=PB4,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2\n");
  const Outcome outcome = sh("lcdvp run $FW/polling.elf --board k.board --chip nt7066u --wire rw=PB2 --json -");
  ASSERT_THAT(outcome, Exits(0));
  EXPECT_THAT(outcome.json()["display"].get<std::string>(), StartsWith("NT7066U"));
  EXPECT_EQ(outcome.json()["wiring"]["rw"], "PB2");
  EXPECT_THAT(sh("lcdvp run $FW/hello.elf --png a.png --part left:display,$WIRE,png=b.png"), IsRefused("given twice"));
}

TEST_F(Parts, ABackpacksFindingIsItsDisplays) {
  write("t.lcd",
        "firmware = " LCDVP_BUILD_DIR
        "/firmware/sketch_backpack.elf\ni2c = 0x27\npart = right:display,i2c=0x26\nright: expect finding i2c-nack\n");
  EXPECT_THAT(sh("lcdvp test t.lcd").out, HasSubstr("no i2c-nack finding on right"));
  EXPECT_THAT(sh("lcdvp test t.lcd --i2c 0x25").out, testing::Not(HasSubstr("no i2c-nack finding")));
}

TEST_F(Parts, ASweepsCommandFindsTheRomOfABoardFilesPart) {
  ASSERT_THAT(sh("mkdir sub && cp $SRC/models/character/roms/0A.glyphs sub/my.glyphs"), Exits(0));
  write("sub/b.board", "part = twin:display,rom=my.glyphs,rs=PB4,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2\n");
  const Json report =
      sh("lcdvp sweep $FW/hello.elf --board sub/b.board --wire $WIRE --chip st7066u --vdd 5V --fosc typical --json -")
          .json();
  EXPECT_THAT(sh(report["corners"][0]["command"].get<std::string>()), Exits(0));
}

TEST_F(Parts, ASweepTakesEveryDisplayToTheCorner) {
  // The corner's oscillator takes the place of the one that is far too slow.
  const Outcome outcome =
      sh("lcdvp sweep $FW/hello.elf --wire $WIRE --part twin:display,fosc=50kHz,$WIRE --chip nt7070b --vdd 5V --fosc "
         "typical --for 200ms");
  EXPECT_THAT(outcome, Exits(0));
  const Outcome slow =
      sh("lcdvp sweep $FW/hello.elf --wire $WIRE --part twin:display,$WIRE --chip nt7070b --vdd 5V --fosc 50kHz --for "
         "200ms --json -");
  const Json corner = slow.json()["corners"][0];
  EXPECT_THAT(corner["findings"].dump(), HasSubstr(R"("instance":"twin")"));
  EXPECT_EQ(without_places(sh(corner["command"].get<std::string>() + " --json -").json()["findings"]),
            corner["findings"]);
}

TEST_F(Parts, APinHasTheSameNamesInAWiringAsInACapture) {
  const Outcome outcome =
      sh("lcdvp run $FW/hello.elf --wire DC=D12,ena=D11,data4=D5,data5=D4,data6=D3,data7=D2 --json -");
  EXPECT_EQ(outcome.json()["wiring"],
            Json::parse(R"({"rs":"PB4","e":"PB3","db4":"PD5","db5":"PD4","db6":"PD3","db7":"PD2"})"));
}

TEST_F(Parts, EachMistakeGetsOneLineThatNamesIt) {
  const auto with = [&](const std::string& parts) { return sh("lcdvp run $FW/hello.elf --wire $WIRE " + parts); };
  EXPECT_THAT(with("--part knob"), IsRefused("unknown kind of part 'knob'; choose display"));
  EXPECT_THAT(with("--part '<b>:display'"), IsRefused("no name for a part"));
  EXPECT_THAT(with("--part b:display"), IsRefused("say how b is connected"));
  EXPECT_THAT(with("--part b:display,rs=PB0"), IsRefused("--part b: e must be wired too"));
  EXPECT_THAT(with("--part b:display,rs=PB0,e=PZ1"), IsRefused("--part b: the atmega328p has no pin 'PZ1'"));
  EXPECT_THAT(with("--part b:display,rs=PB0,e=PB0"), IsRefused("PB0 is wired twice"));
  EXPECT_THAT(with("--part b:display,size=16x2"), IsRefused("no key or pin 'size'"));
  EXPECT_THAT(with("--part b:display,panel=3x3"), IsRefused("--part b: panel: there is no panel"));
  EXPECT_THAT(with("--part b:display,i2c=0x27 --part B:pcf8574"), IsRefused("two parts are called B"));
  EXPECT_THAT(with("--part b:display,i2c=0x27 --part pcf8574"), IsRefused("both at the I2C address 0x27"));
  EXPECT_THAT(with("--part pcf8574,p9=PB0"), IsRefused("no key or pin 'p9'; choose from address, scl, sda, p0"));
  EXPECT_THAT(with("--part io:pcf8574 --wire db0=io.q1"), IsRefused("io has no pin 'q1'"));
  EXPECT_THAT(with("--part b:display,rs=PB0,e=PB1 --pin PB1=0"), IsRefused("PB1 is wired to b's E"));
  write("t.lcd", "command 1\nleft: expect \"x\"\n");
  EXPECT_THAT(sh("lcdvp run t.lcd"), IsRefused("t.lcd:2: unknown display 'left'; choose lcd"));
}

}  // namespace

}  // namespace lcdvp::test
