// liblcdvp.so, through its Python layer and its Verilog module. scripts/test-package runs the examples.
#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::HasSubstr;

class Bindings : public Shell {
 protected:
  [[nodiscard]] Outcome python(const std::string& code, const std::string& command = "") const {
    write("test_it.py", R"(import lcdvp
def send(lcd, rs, byte, pause=0.003):
    lcd.drive(rs=rs, rw=0, db=byte, e=0)
    lcd.wait(1e-6)
    lcd.drive(e=1)
    lcd.wait(1e-6)
    lcd.drive(e=0)
    lcd.wait(pause)
def start(lcd):
    lcd.wait(0.05)
    for byte in (0x38, 0x0C, 0x01): send(lcd, 0, byte)
    return lcd
)" + code + '\n');
    return sh("PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=" LCDVP_BUILD_DIR "/python /usr/bin/python3 " + command +
              " test_it.py");
  }

  [[nodiscard]] Outcome icarus(const std::string& flags) const {
    return sh("iverilog -g2012 -L " LCDVP_BUILD_DIR " -m lcdvp -o sim -s testbench " + flags +
              " $SRC/platform/bindings/verilog/lcdvp_display.v && vvp sim");
  }
};

TEST_F(Bindings, DisplaysAreIndependentAndFindingsHaveTheirLine) {
  const Outcome run =
      python(R"(good, bad = start(lcdvp.Display(panel="8x2")), start(lcdvp.Display(chip="st7066u", fosc=270e3))
send(good, 1, 0x48)
send(bad, 0, 0x01, 0.001)
send(bad, 1, 0x48)
print(good.text, good.findings, good.ok, good.pixels[3][:5], bad.ok, bad.shows("H"))
print(*[(one["rule"], one["limit_ns"], one["source"]) for one in bad.findings])
good.save_png("good.png"))");
  EXPECT_EQ(run.out, "['H       ', '        '] [] True ##### False False\n('busy', 1520000, ['test_it.py:7 send'])\n")
      << run;
  EXPECT_EQ(read("good.png").substr(1, 3), "PNG");
}

TEST_F(Bindings, TheBusyFlagFallsAfterClearDisplaysTime) {
  const Outcome run = python(R"(lcd = start(lcdvp.Display())
send(lcd, 0, 0x01, 1.5e-3)
lcd.drive(rw=1, db=None)
for _ in range(2):
    lcd.wait(1e-6); lcd.drive(e=1); lcd.wait(1e-6)
    print(lcd.sample("db7"), lcd.sample("db"))
    lcd.drive(e=0); lcd.wait(30e-6))");
  EXPECT_EQ(run.out, "1 128\n0 0\n") << run;
}

TEST_F(Bindings, ADisplayThatHadNoTransferIsNotOk) {
  EXPECT_EQ(
      python(
          "lcd = lcdvp.Display()\nprint(lcd.ok, lcd.findings)\nlcd.finish()\nprint('no-traffic' in str(lcd.findings))")
          .out,
      "False []\nTrue\n");
}

TEST_F(Bindings, MistakesAreErrorsThatNameTheirCause) {
  const Outcome run = python(R"(lcd, backpack = lcdvp.Display(), lcdvp.Display(i2c=0x3F)
for call in (lambda: lcdvp.Display(chip="st7066x"), lambda: lcdvp.Display(png="a.png"), lambda: lcd.drive(cs1=1),
             lambda: lcd.drive(db=256), lambda: lcd.wait(-1), lambda: lcd.wait(float("nan")), lambda: backpack.drive(e=1),
             lambda: lcd.save_png("no/such.png"), lambda: backpack.i2c_write(0x27, [0]), lambda: lcd.i2c_read(0x80)):
    try: call()
    except (lcdvp.Error, OSError) as error: print(error)
backpack.i2c_write(0x3F, [0xA0])
print(backpack.i2c_read(0x3F)))");
  for (const char* text :
       {"st7066x", "--png applies only to a run", "no pin 'cs1'", "0x100 does not fit db", "wait for -1",
        "wait for nan", "only I2C", "no/such.png", "Errno 121", "0x80 is no", "b'\\xa0'"})
    EXPECT_THAT(run.out, HasSubstr(text)) << run.err;
}

TEST_F(Bindings, TheFixtureFailsATestThatBreaksARule) {
  const Outcome run =
      python("def test_good(lcd): start(lcd)\ndef test_early(lcd): send(lcd, 0, 0x38)\ndef test_idle(lcd): pass",
             "-m pytest -q -p no:cacheprovider");
  EXPECT_THAT(run.out, testing::AllOf(HasSubstr("2 failed, 1 passed"), HasSubstr("error power-on"),
                                      HasSubstr("error no-traffic")));
}

TEST_F(Bindings, ADesignPollsInIcarus) {
  const std::string design = " $SRC/testbench/examples/hdl/polling_driver.v";
  const Outcome good = icarus(design);
  EXPECT_THAT(good, Exits(0));
  EXPECT_THAT(good.out, testing::AllOf(HasSubstr("the text is there"), HasSubstr("ok: no findings")));
  const Outcome hasty = icarus("-Ptestbench.POLLS=0" + design);
  EXPECT_THAT(hasty, Exits(1));
  EXPECT_THAT(hasty.out, HasSubstr("testbench.lcd.panel: error busy at"));
}

TEST_F(Bindings, ADesignThatDrivesAgainstAReadIsTold) {
  ASSERT_THAT(sh("sed 's/drives <= ready/drives <= 1/' $SRC/testbench/examples/hdl/polling_driver.v > bad.v"),
              Exits(0));
  EXPECT_THAT(icarus("bad.v").out, HasSubstr("error contention"));
}

}  // namespace
}  // namespace lcdvp::test
