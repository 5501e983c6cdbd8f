// The options that no other test gives, and the promise that every option has a test.
#include <sstream>

#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Options : public Shell {
 protected:
  static constexpr const char* kStart = "wait 50ms\npace = 2ms\ncommand 0x38 0x0C 0x06\n";
  /// Runs steps without firmware.
  [[nodiscard]] Outcome run(const std::string& steps, const std::string& options) const {
    write("t.lcd", steps);
    return sh("lcdvp run t.lcd " + options);
  }
  /// How often a scalar changes in a trace.
  [[nodiscard]] int changes(const std::string& name) const {
    return std::stoi(sh("code=$(awk '$5 == \"" + name + "\" {print $4}' t.vcd); grep -c \"^[01]$code$\" t.vcd").out);
  }
  /// The options that the commands' help lists, one a line, without their dashes.
  [[nodiscard]] std::string option_names() const {
    const std::string help = "for c in run replay exec sweep stress test; do lcdvp $c --help; done";
    return sh(help + R"( | grep -oP '^  --\K[a-z0-9-]+' | sort -u)").out;
  }
};

TEST_F(Options, ADroppedNibbleIsIgnoredOrCounts) {
  // The nibble 0xF comes during Clear. If it counts as a first half, the 0x4 of 'A' ends that byte.
  const std::string steps =
      "wait 50ms\nnibble 2\nwait 1ms\ncommand 0x28 0x0C 0x01\nnibble data 0xF\nwait 3ms\ndata \"A\"\n";
  EXPECT_EQ(run(steps, "--dropped-nibble ignored --json -").json()["text"][0], "A               ");
  EXPECT_EQ(run(steps, "--dropped-nibble counts --json -").json()["text"][0], "Ω               ");  // 0xF4.
}

TEST_F(Options, BusyPeriodsCountPeriodsOfClk1) {
  // CLK1 is 215 kHz, so a period is 4.65 us, and the writes are 12 us apart.
  const std::string steps = "panel = 128x64\npace = 10us\nwait 1ms\ncommand 0x3F 0x40 0xB8\n";
  EXPECT_THAT(run(steps, "--busy-periods 2"), Exits(0));
  EXPECT_NEAR(finding(run(steps, "--busy-periods 3 --json -").json(), "busy")["limit_ns"].get<double>(), 3e9 / 215e3,
              1);
}

TEST_F(Options, WaveformATogglesMTwiceARowAndBOnceAFrame) {
  // Two lines: a row is 200 clocks of 270 kHz, and a frame 16 rows.
  const std::string trace = " --for 1100ms --vcd t.vcd --trace drive --trace-window 100ms..1100ms";
  ASSERT_THAT(run(kStart, "--waveform a" + trace), Exits(0));
  EXPECT_NEAR(changes("m"), 2 * 270e3 / 200, 2);
  ASSERT_THAT(run(kStart, "--waveform b" + trace), Exits(0));
  EXPECT_NEAR(changes("m"), 270e3 / 200 / 16, 2);
}

TEST_F(Options, TheSupplyMustBeOneThatTheChipHas) {
  EXPECT_THAT(run(kStart, "--chip nju6466 --supply doubler --vdd 3V --scan pins --for 100ms").out,
              HasSubstr("scanned at 5.7 V"));
  EXPECT_THAT(run(kStart, "--chip nt7070b --supply built-in"), Exits(0));
  EXPECT_THAT(run(kStart, "--chip nt7070b --supply doubler"), IsRefused("no voltage doubler"));
  EXPECT_THAT(run(kStart, "--chip nju6466 --supply built-in"), IsRefused("no built-in bias ladder"));
  EXPECT_THAT(run(kStart, "--chip nju6466 --supply external --vdd 3V --scan pins --for 100ms").out,
              Not(HasSubstr("5.7 V")));
}

TEST_F(Options, EitherDriverCarriesALongRow) {
  const std::string steps = std::string(kStart) + "command 0xA0\ndata \"far end\"\nexpect \"far end\"\n";
  for (const char* driver : {"nt7065b", "nt7063b"})
    EXPECT_THAT(run(steps, std::string("--panel 40x2 --scan pins --driver ") + driver), Exits(0));
  // One of 80 channels reaches the 24th cell, and one of 40 only the 16th.
  const std::string middle = std::string(kStart) + "command 0x91\ndata \"mid\"\nexpect \"mid\"\n";
  EXPECT_THAT(run(middle, "--panel 40x2 --scan pins --chain nt7063b"), Exits(0));
  EXPECT_THAT(run(middle, "--panel 40x2 --scan pins --chain nt7065b"), Exits(1));
  EXPECT_THAT(run(middle, "--driver nt7108"), IsRefused("choose nt7065b or nt7063b"));
}

TEST_F(Options, AdcPinLowMirrorsEachChip) {
  std::string steps = "panel = 128x64\npace = poll\ncommand 0x3F 0x40 0xB8\ndata 1";
  for (int column = 1; column < 64; ++column) steps += " 0";
  const auto top_row = [&](const char* level) {
    return run(steps, std::string("--json - --adc-pin ") + level).json()["pixels"][0].get<std::string>();
  };
  EXPECT_EQ(top_row("high").substr(0, 64), '#' + std::string(63, '.'));
  EXPECT_EQ(top_row("low").substr(0, 64), std::string(63, '.') + '#');
}

TEST_F(Options, AdcHoldsAChannel) {
  // 1.25 V of 5 V is 256 of 1024.
  const Outcome outcome =
      sh("lcdvp run $FW/menu.elf --wire $WIRE --adc 0=1.25V --at '200ms press PD7 for 20ms' --at '300ms press PD7 for "
         "20ms' --for 400ms");
  EXPECT_THAT(outcome.out, testing::ContainsRegex("> Level 25[56]"));
}

TEST_F(Options, TheTimescaleIsTheTracesUnit) {
  ASSERT_THAT(run(kStart, "--for 100ms --vcd t.vcd --timescale 10us"), Exits(0));
  EXPECT_THAT(read("t.vcd"), testing::AllOf(HasSubstr("$timescale 10 us $end"), testing::EndsWith("#10000\n")));
  EXPECT_THAT(run(kStart, "--vcd t.vcd --timescale 5ns"), IsRefused("power of ten"));
}

TEST_F(Options, DotsShowsTheGlyphs) {
  const std::string steps = std::string(kStart) + "data \"T\"\n";
  EXPECT_THAT(run(steps, "--dots").out, HasSubstr("│▀▀█▀▀ "));
  EXPECT_THAT(run(steps, "").out, Not(HasSubstr("▀")));
}

TEST_F(Options, ACaptureTakesItsModeAndItsTimeFromThem) {
  // The two nibbles of 'A', with E high for one row.
  const std::vector<std::string> rows{"1,0,0,0,1,0", "1,1,0,0,1,0", "1,0,0,0,1,0",
                                      "1,0,1,0,0,0", "1,1,1,0,0,0", "1,0,1,0,0,0"};
  std::string samples = "RS,E,D4,D5,D6,D7\n";
  std::string timed = "Time," + samples;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    samples += rows[row] + '\n';
    timed += std::to_string(row) + ',' + rows[row] + '\n';
  }
  write("samples.csv", samples);
  write("timed.csv", timed);
  const std::string replay = "lcdvp replay --initial 4-bit,2-line,on --expect A ";
  EXPECT_THAT(sh(replay + "samples.csv --sample-rate 1MHz"), Exits(0));
  EXPECT_THAT(sh(replay + "samples.csv --sample-rate 100MHz").out, HasSubstr("E high time is 10 ns"));
  EXPECT_THAT(sh(replay + "timed.csv --time-unit us"), Exits(0));
  EXPECT_THAT(sh(replay + "timed.csv --time-unit ns").out, HasSubstr("E high time is 1 ns"));
}

TEST_F(Options, JobsChangeNoResult) {
  write("t.lcd", kStart);
  const Outcome one = sh("lcdvp sweep t.lcd --jobs 1 --json -");
  EXPECT_EQ(one.json()["corners"].size(), 24);
  EXPECT_EQ(sh("lcdvp sweep t.lcd --jobs 5 --json -").out, one.out);
}

TEST_F(Options, TheBackpackNamesItsPinMap) {
  const std::string run = "lcdvp run $FW/sketch_backpack.elf --i2c 0x27 --for 500ms --expect Wire --json - --backpack ";
  EXPECT_EQ(sh(run + "ywrobot").json()["backlight"], true);
  EXPECT_EQ(sh(run + "lcm1602").json()["backlight"], false);
  EXPECT_THAT(sh(run + "mjkdz"), Exits(1));
}

TEST_F(Options, SelectIsTheLevelOfTheChipSelects) {
  const std::string steps = "panel = 128x64\nwait 1ms\nselect 1\ncommand 0x3F\nwait 1ms\n";
  for (const auto& [level, first] : {std::pair{"high", "1"}, {"low", "0"}}) {
    ASSERT_THAT(run(steps, std::string("--vcd t.vcd --trace bus --select ") + level), Exits(0));
    EXPECT_EQ(
        sh("code=$(awk '$5 == \"cs1\" {print $4}' t.vcd); grep \"^[01]$code$\" t.vcd | tail -n 1").out.substr(0, 1),
        first);
  }
}

TEST_F(Options, TheRomAndTheDriveVoltageReachTheChip) {
  const std::string steps = std::string(kStart) + "data 0xB1\n";
  EXPECT_THAT(run(steps, "--rom 0A --expect ｱ"), Exits(0));
  EXPECT_THAT(run(steps, "--rom 0B --expect ｱ"), Exits(1));
  EXPECT_THAT(run(steps, "--vlcd 11V").out, HasSubstr("the drive voltage is 11 V, outside"));
}

TEST_F(Options, EveryOneIsGivenByATest) {
  std::istringstream lines(option_names());
  int count = 0;
  for (std::string name; std::getline(lines, name); ++count) {
    setenv("NAME", name.c_str(), 1);
    EXPECT_THAT(sh(R"(grep -rqE -e "--$NAME"'[ ="]|(^|\\n|")'"$NAME = " "$SRC/testbench/system")"), Exits(0))
        << "no test gives --" << name;
  }
  EXPECT_GT(count, 50);
}

TEST_F(Options, EveryOneIsOnAPageOfTheManual) {
  std::istringstream lines(option_names());
  int count = 0;
  for (std::string name; std::getline(lines, name); ++count) {
    setenv("NAME", name.c_str(), 1);
    EXPECT_THAT(sh(R"(grep -rqP --include='*.md' -e "--$NAME"'(?![a-z0-9-])' "$SRC/docs")"), Exits(0))
        << "no page has --" << name;
  }
  EXPECT_GT(count, 50);
}

}  // namespace

}  // namespace lcdvp::test
