// Captures as other tools export them.
#include <fmt/format.h>

#include <functional>

#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

/// A word for each sample at 500 Hz, with RS on bit 0, E on bit 1 and DB4..7 on bits 2 to 5.
std::vector<unsigned> samples() {
  std::vector<unsigned> words(3);
  const auto nibble = [&](unsigned value, unsigned rs) {
    words.insert(words.end(), {value << 2 | rs, value << 2 | rs | 2, value << 2 | rs});
  };
  for (const unsigned value : {3, 3, 3, 2, 2, 8, 0, 1, 0, 12}) nibble(value, 0);
  for (const unsigned value : {4, 8, 6, 9}) nibble(value, 1);
  return words;
}

class Exports : public Shell {
 protected:
  using Row = std::function<std::string(std::size_t sample, unsigned word)>;

  [[nodiscard]] Outcome replay(const std::string& head, const Row& row, const std::string& options = "") const {
    std::string text = head;
    const std::vector<unsigned> words = samples();
    for (std::size_t sample = 0; sample < words.size(); ++sample) text += row(sample, words[sample]) + '\n';
    write("capture", text);
    return sh("lcdvp replay capture --expect Hi " + options);
  }
  /// `head` declares RS as !, E as ", DB as # and an unrelated byte as $.
  [[nodiscard]] Outcome replay_vcd(const std::string& head, const std::string& options = "") const {
    return replay(
        "$timescale 2 ms $end\n" + head + "$enddefinitions $end\n",
        [](std::size_t sample, unsigned word) {
          return fmt::format("#{} {}! {}\" b{:b} # b1000001 $", sample, word & 1, word >> 1 & 1, word >> 2);
        },
        options);
  }

  static constexpr const char* kByNumber = "--wire rs=D0,e=D1,db4=D2,db5=D3,db6=D4,db7=D5";
  static constexpr const char* kControls = "$scope module tb $end $var wire 1 ! rs $end $var wire 1 \" e $end\n";
};

double seconds(std::size_t sample) { return static_cast<double>(sample) * 0.002; }

TEST_F(Exports, AColumnMayPackSeveralChannels) {
  EXPECT_THAT(replay(
                  "Time(s),D7-D0,D15-D8,t0 = -0.004s, tInc = 2e-03,\n",
                  [](std::size_t n, unsigned word) {
                    return fmt::format("{:E},{:E},0.000000E+00,,", seconds(n) - 0.004, double(word));
                  },
                  kByNumber),
              Exits(0));
  EXPECT_THAT(replay(
                  "X,CH1,D7-D0,D15-D8,Start,Increment,\nSequence,Volt,,,-1.144e-03,2.0e-03\n",
                  [](std::size_t n, unsigned word) { return fmt::format("{},2.28e+00,0x00,0x{:02X},", n, word); },
                  "--wire rs=D8,e=D9,db4=D10,db5=D11,db6=D12,db7=D13"),
              Exits(0));
  EXPECT_THAT(
      replay(
          "#Digilent WaveForms Logic Analyzer Raw Data\n#Sample rate: 5e+02Hz\n\nTime (s),Data\n",
          [](std::size_t n, unsigned word) { return fmt::format("{},{}", seconds(n), word + 0x8000); }, kByNumber),
      Exits(0));
  EXPECT_THAT(replay("Time (s)\tRS\tE\tLCD DB\n",
                     [](std::size_t n, unsigned word) {
                       return fmt::format("{}\t{}\t{}\th{:X}", seconds(n), word & 1, word >> 1 & 1, word >> 2);
                     }),
              Exits(0));
  EXPECT_THAT(replay(
                  "Time[s], Data[Hex]\n",
                  [](std::size_t n, unsigned word) { return fmt::format("{:.9f}, {:X}", seconds(n), word); },
                  "--wire 'rs=0,e=Channel 1,db=Data[5:2]'"),
              Exits(0));
}

TEST_F(Exports, ATimeColumnIsNeverTakenForAChannel) {
  const auto row = [](std::size_t n, unsigned word) { return fmt::format("{},{}", word, seconds(n)); };
  EXPECT_THAT(replay("; Sample rate: 1 MHz\nD7-D0,Time（s）\n", row, kByNumber), Exits(0));
  EXPECT_THAT(replay("; Sample rate: 1 MHz\nD7-D0,Time{s}\n", row, kByNumber), Exits(2));
}

TEST_F(Exports, ARowOfRadixesSaysHowToReadEachColumn) {
  for (const auto& [radix, format] : {std::pair{"HEX", "{:x}"}, {"UNSIGNED", "{}"}, {"BINARY", "{:04b}"}}) {
    const std::string head = fmt::format(
        "Sample in Buffer,Sample in Window,TRIGGER,top_i/lcd_rs,top_i/lcd_e,top_i/lcd_db_OBUF[7:4]\nRadix - "
        "UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,{}\n",
        radix);
    EXPECT_THAT(replay(
                    head,
                    [how = format](std::size_t n, unsigned word) {
                      return fmt::format("{0},{0},0,{1},{2},", n, word & 1, word >> 1 & 1) +
                             fmt::format(fmt::runtime(how), word >> 2);
                    },
                    "--sample-rate 500Hz"),
                Exits(0))
        << radix;
  }
}

TEST_F(Exports, ACellThatIsNoWholeNumberIsRefused) {
  EXPECT_THAT(
      replay(
          "Time(s),D7-D0\n",
          [](std::size_t n, unsigned word) { return fmt::format("{},{}{}", seconds(n), word, n == 9 ? ".5" : ""); },
          kByNumber),
      IsRefused("capture:11: '12.5' under D7-D0 is not a whole number"));
}

TEST_F(Exports, ChannelsCalled0And1WinWhereALevelMakesNoSense) {
  const auto row = [](std::size_t n, unsigned word) {
    return fmt::format("{},{},{},{},{},{},{}", seconds(n), word & 1, word >> 1 & 1, word >> 2 & 1, word >> 3 & 1,
                       word >> 4 & 1, word >> 5);
  };
  const Outcome outcome = replay("Time(s), 0, 1, 2, 3, 4, 5\n", row, "--wire rs=0,rw=0,e=1,db4=2,db5=3,db6=4,db7=5");
  EXPECT_THAT(outcome, Exits(0));
  EXPECT_THAT(outcome.out, HasSubstr("rw=0 ties the pin; for the channel of that name, write rw=ch0"));
  EXPECT_THAT(replay("Time(s), 0, 1, 2, 3, 4, 5\n", row, "--wire rs=ch0,e=1,db4=2,db5=3,db6=4,db7=5"), Exits(0));
}

TEST_F(Exports, DbComesFromOneVector) {
  EXPECT_THAT(replay_vcd(kControls + std::string("$var wire 4 # db [3:0] $end $var wire 8 $ d [7:0] $end\n")),
              Exits(0));
  EXPECT_THAT(replay_vcd(kControls + std::string("$var wire 4 # data [3:0] $end $var wire 8 $ dat [7:0] $end\n")),
              IsRefused("choose with --wire"));
  const std::string unnamed = kControls + std::string("$var wire 4 # bus [3:0] $end $var wire 8 $ db [7:0] $end\n");
  EXPECT_THAT(replay_vcd(unnamed, "--wire db=tb.bus"), Exits(0));
  EXPECT_THAT(replay_vcd(unnamed, "--wire db=bus,db4=rs"), IsRefused("not both"));
  EXPECT_THAT(replay_vcd(unnamed, "--wire 'db=db[5:0]'"), IsRefused("has 6 bits, and DB takes 4 or 8"));
}

TEST_F(Exports, DbMayBeAPortOfTheMcu) {
  const Json wiring = sh("lcdvp run $FW/hello.elf --for 1ms --json - --wire rs=PB4,e=PB3,db=PORTD --part "
                         "'b:display,rs=PB4,e=PB1,db=PC[3:0]'")
                          .json()["displays"];
  EXPECT_EQ(wiring[0]["wiring"]["db0"], "PD0");
  EXPECT_EQ(wiring[1]["wiring"]["db7"], "PC3");
}

TEST_F(Exports, ANameMayHaveAPath) {
  const std::string head =
      "$var reg 1 ! top/u0/lcd_rs $end $var reg 1 \" top/u0/strobe $end $var reg 4 # top/u0/lcd_db [7:4] $end $var reg "
      "8 $ R/W/x $end\n";
  EXPECT_THAT(replay_vcd(head, "--wire e=strobe"), Exits(0));
}

TEST_F(Exports, OneByteOfAnExpanderMovesItsPinsAtOnceAtAnySampleRate) {
  std::string rows = "scl,sda\n1,1\n1,0\n";
  // The address, and then RS and E rising together, after a first strobe.
  for (const unsigned byte : {0x4E, 0x00, 0x04, 0x00, 0x05, 0x01}) {
    for (int bit = 7; bit >= -1; --bit) rows += fmt::format("0,{0}\n1,{0}\n0,{0}\n", bit < 0 ? 0 : byte >> bit & 1);
  }
  write("i2c.csv", rows);
  const auto setup_on = [&](const std::string& chip) {
    return finding(sh("lcdvp replay i2c.csv --i2c 0x27 --sample-rate 300kHz --json - --chip " + chip).json(),
                   "address-setup");
  };
  EXPECT_EQ(setup_on("nt7066u")["measured_ns"], 0);
  EXPECT_EQ(setup_on("st7066u"), nullptr) << "its setup time is 0";
}

TEST_F(Exports, AStubThatIsReadyAtOnceAndOneThatNeverAnswersAreToldOf) {
  const auto with_answer = [&](const std::string& answer) {
    write("t.vcd",
          "$timescale 1 us $end $var wire 1 a rs $end $var wire 1 b rw $end $var wire 1 c e $end $var wire 8 d db $end "
          "$enddefinitions $end\n"
          "#0 0a 0b 0c b1 d #1 1c #2 0c #3 1b " +
              answer + " d #4 1c #5 0c #6\n");
    return sh("lcdvp replay t.vcd --json -").json();
  };
  EXPECT_THAT(finding(with_answer("b0"), "early-ready")["message"].get<std::string>(),
              StartsWith("a status read shows \"ready\" 3 us after Clear Display"));
  EXPECT_EQ(finding(with_answer("b10000000"), "early-ready"), nullptr);
  EXPECT_THAT(with_answer("bz")["notices"].dump(), HasSubstr("DB is Z or X in 1 read"));
}

}  // namespace

}  // namespace lcdvp::test
