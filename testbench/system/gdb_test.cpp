// The real avr-gdb and gdb-multiarch, and a client that does not keep to the protocol.
#include <fmt/format.h>
#include <numeric>
#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kStm32Wires = "--wire rs=PA0,rw=PA1,e=PA2,db4=PB12,db5=PB13,db6=PB14,db7=PB15 ";

class UnderGdb : public OverBothLinks {
 protected:
  /// What GDB and lcdvp print. The report is in report.json too.
  [[nodiscard]] std::string debug(const std::string& name, const std::string& options,
                                  const std::string& commands) const {
    const bool is_avr = name.rfind("stm32", 0) != 0;
    write("commands", commands + "\n");
    const std::string elf = "$FW/" + name + ".elf ";
    return sh(std::string("timeout 100 ") + (is_avr ? "avr-gdb" : "gdb-multiarch") + " -nx -batch " + elf +
              "-ex \"target remote | lcdvp run " + elf + (is_avr ? "--wire $WIRE " : kStm32Wires) + options +
              " $LINK --json report.json --gdb -\" -x commands 2>&1")
        .out;
  }
  [[nodiscard]] Json report() const { return Json::parse(read("report.json")); }
};
LCDVP_OVER_BOTH_LINKS(UnderGdb);

TEST_P(UnderGdb, AnErrorStopsTheAvrAtItsInstruction) {
  const std::string said =
      debug("short_clear", "--for 300ms", "continue\nx/i $pc\nbacktrace\nmonitor registers\nmonitor findings\nkill");
  EXPECT_THAT(said, AllOf(HasSubstr("error busy, at"), HasSubstr("SIGTRAP"), ContainsRegex("=> .*cbi.0x05, 3"),
                          ContainsRegex("#[0-9] .*main"), ContainsRegex("busy +for ")));
  EXPECT_EQ(finding(report(), "busy")["count"], 1);
}

TEST_P(UnderGdb, AFunctionThatGdbCallsReturnsWithNoReset) {
  const std::string said =
      debug("sketch_counter", "--for 200ms", "break millis\ncontinue\ndelete\nprint (int)(micros() > 50000)\ncontinue");
  EXPECT_THAT(said, AllOf(HasSubstr("$1 = 1"), HasSubstr("exited normally")));
  EXPECT_TRUE(finding(report(), "mcu-reset").is_null());
}

TEST_P(UnderGdb, AnErrorStopsTheStm32AtItsInstruction) {
  const std::string said = debug("stm32_gpio_short_pulse", "--for 100ms", "continue\nx/i $pc\nstepi\nkill");
  EXPECT_THAT(said,
              AllOf(HasSubstr("error e-width"), ContainsRegex("=> [^\n]*str"), HasSubstr("GPIOA_BSRR = kE << 16")));
}

TEST_P(UnderGdb, ARunThatIsSteppedThroughGivesTheSameReport) {
  for (const std::string name : {"short_clear", "sketch_counter", "stm32_gpio_waiting"}) {
    const Outcome plain = sh("lcdvp run $FW/" + name + ".elf " + (name[1] == 't' ? kStm32Wires : "--wire $WIRE ") +
                             "--for 150ms --json -");
    const std::string said = debug(
        name, "--for 150ms",
        "stepi 300\nbreak *$pc\nx/64xb $sp - 64\nmonitor display\nwhile $_isvoid($_exitcode)\ncontinue\ndelete\nend");
    EXPECT_THAT(said, HasSubstr(plain.status == 0 ? "exited normally" : "exited with code 01"));
    EXPECT_EQ(report(), plain.json()) << name;
  }
}

TEST_P(UnderGdb, BreakpointsAndWatchpointsHoldInsideALoopThatWouldBeSkipped) {
  const std::string said =
      debug("stm32_gpio_waiting", "",
            "break tick_count\nignore 1 1000\ncontinue\nprint ticks\ndelete\nwatch ticks\ncontinue\ncontinue\n"
            "delete\nrwatch ticks\ncontinue\nbacktrace\ndelete\nset var ticks = 99\nbreak "
            "write_nibble\ncontinue\nmonitor time\nkill");
  EXPECT_THAT(said, AllOf(HasSubstr("$1 = 0"), HasSubstr("New value = 2"), HasSubstr("systick_handler"),
                          ContainsRegex("Value = 2\n[^#]*#0[^\n]*tick_count"), ContainsRegex("\n2\\.[0-9]+ ms")));
}

TEST_P(UnderGdb, AReadOfAWordHitsAWatchpointOnOneOfItsLaterBytes) {
  EXPECT_THAT(debug("stm32_gpio_waiting", "--for 5ms", "rwatch *((char*)&ticks + 3)\ncontinue\nbacktrace\nkill"),
              ContainsRegex("Value = 0[^#]*#0[^\n]*tick_count"));
}

TEST_P(UnderGdb, TheAvrHasItsRegistersMemoryAndWatchpoints) {
  const std::string said = debug("sketch_counter", "",
                                 "break loop\ncontinue\ndelete\nset $r2 = 0x5A\nstepi\nprint/x $r2\nprint/x "
                                 "*(char*)0x800002\nwatch timer0_overflow_count\ncontinue\n"
                                 "delete\nawatch timer0_millis\ncontinue\nkill");
  EXPECT_THAT(said, AllOf(HasSubstr("$1 = 0x5a"), HasSubstr("$2 = 0x5a"), HasSubstr("New value"),
                          HasSubstr("__vector_16"), HasSubstr("access (read/write) watchpoint")));
}

TEST_P(UnderGdb, MonitorDrawsTheGlassTakesStepsAndResets) {
  const std::string said = debug(
      "stm32_gpio_terminal", "--for 300ms",
      "break uart_print\ncontinue\nmonitor display\nmonitor uart \"Q\"\ncontinue\nmonitor display\nmonitor press PZ9\n"
      "monitor reset\nmaintenance flush register-cache\ninfo symbol $pc\ndelete\ndetach");
  EXPECT_THAT(said, AllOf(HasSubstr("│STM32 by GPIO   │\n│                │"), HasSubstr("│Q               │"),
                          HasSubstr("no pin 'PZ9'"), HasSubstr("reset_handler in section")));
  EXPECT_THAT(report()["uart"].get<std::string>(), testing::EndsWith("ready\n"));
  EXPECT_THAT(said, HasSubstr("in 300 ms"));
}

TEST_P(UnderGdb, ACrashStopsItToo) {
  const std::string said = debug("stm32_fsmc_crash", "", "continue\nbacktrace\ncontinue");
  EXPECT_THAT(said, AllOf(HasSubstr("the firmware crashed"), HasSubstr("SIGSEGV"), HasSubstr("main")));
  EXPECT_FALSE(report()["crash"].is_null());
}

class GdbProtocol : public Shell {
 protected:
  [[nodiscard]] Outcome talk(const std::string& bytes) const {
    write("bytes", bytes);
    return sh("timeout 60 lcdvp run $FW/hello.elf --wire $WIRE --json report.json --gdb - <bytes");
  }
  static std::string packet(const std::string& text) {
    return fmt::format("${}#{:02x}", text, std::accumulate(text.begin(), text.end(), 0) % 256);
  }
};

TEST_F(GdbProtocol, BadPacketsAreRefusedAndALostConnectionStillGivesTheReport) {
  const Outcome outcome = talk("junk$g#00$" + std::string(5120, 'm') + "#00$m0,zz#bd$Mffffffff,1:00#74$?#3f");
  EXPECT_EQ(outcome.out, "-+$E01#a6+$E01#a6+$E01#a6+$S05#b8");
  EXPECT_THAT(outcome.err, HasSubstr("where GDB has left it"));
  EXPECT_TRUE(exists("report.json"));
}

TEST_F(GdbProtocol, TheDebuggersOwnWriteHitsNoWatchpoint) {
  EXPECT_EQ(talk(packet("Z2,800200,1") + packet("M800200,1:5a") + packet("s")).out,
            "+" + packet("OK") + "+" + packet("OK") + "+" + packet("S05"));
}

TEST_F(GdbProtocol, CtrlCStopsARunWithNoEnd) { EXPECT_EQ(talk("$c#63\x03").out, "+$S02#b5"); }

TEST_F(GdbProtocol, APortIsOnTheLoopbackAloneAndServesOneClient) {
  const Outcome outcome = sh(R"(timeout 100 lcdvp run $FW/hello.elf --wire $WIRE --gdb 0 >report 2>said &
      until grep -qs waiting said; do sleep 0.05; done
      port=$(grep -oP '127.0.0.1:\K\d+' said)
      listeners() { grep -o "[0-9A-F]*:$(printf %04X "$port") 00000000:0000 0A" /proc/net/tcp | cut -c1-8; }
      listeners
      export -f listeners; export port
      timeout 60 avr-gdb -nx -batch $FW/hello.elf -ex "target remote 127.0.0.1:$port" -ex 'shell bash -c listeners' -ex detach >/dev/null
      wait $!)");
  EXPECT_THAT(outcome, Exits(0));
  EXPECT_EQ(outcome.out, "0100007F\n");
  EXPECT_THAT(read("report"), AllOf(HasSubstr("Hello"), HasSubstr("in 1 s"), Not(HasSubstr("GDB"))));
}

}  // namespace
}  // namespace lcdvp::test
