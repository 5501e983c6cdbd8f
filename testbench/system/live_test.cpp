// The live view, through a pseudo-terminal.
#include <poll.h>
#include <pty.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>

#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::HasSubstr;

class Live : public Shell {
 protected:
  ~Live() override {
    if (child_ > 0) kill(-child_, SIGKILL);
    close(terminal_);
  }

  void start(const std::string& command, winsize size = {50, 140, 0, 0}) {
    child_ = forkpty(&terminal_, nullptr, nullptr, &size);
    if (child_ != 0) return;
    std::filesystem::current_path(folder_);
    execlp("bash", "bash", "-c", ("exec " + command).c_str(), nullptr);
    _exit(127);
  }

  /// Reads until the text comes. False if the program ends or a minute passes first.
  bool sees(const std::string& text) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    while (seen_.find(text, taken_) == std::string::npos) {
      pollfd waiting{terminal_, POLLIN, 0};
      if (std::chrono::steady_clock::now() > deadline) return false;
      if (poll(&waiting, 1, 100) <= 0) continue;
      std::array<char, 4096> bytes{};
      const ssize_t count = ::read(terminal_, bytes.data(), bytes.size());
      if (count <= 0) return false;
      seen_.append(bytes.data(), count);
    }
    taken_ = seen_.find(text, taken_) + text.size();
    return true;
  }

  void type(const std::string& keys) const {
    ASSERT_EQ(::write(terminal_, keys.data(), keys.size()), static_cast<ssize_t>(keys.size()));
  }

  [[nodiscard]] bool echoes() const {
    termios mode{};
    tcgetattr(terminal_, &mode);
    return (mode.c_lflag & ECHO) != 0;
  }

  int exit_status() {
    EXPECT_FALSE(sees("what never comes"));
    int status = 0;
    waitpid(std::exchange(child_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  int terminal_ = -1;
  pid_t child_ = 0;
  std::string seen_;
  std::size_t taken_ = 0;
};

TEST_F(Live, KeysReachButtonsAndTheUartAndCtrlCRestoresTheTerminal) {
  start("lcdvp run \"$FW/menu.elf\" --wire $WIRE --live --button down=PD7 --json r.json --png r.png");
  ASSERT_TRUE(sees("│Ready "));
  EXPECT_FALSE(echoes());
  type("\x1B[B");
  ASSERT_TRUE(sees("│> Settings "));
  type("abc\r");
  ASSERT_TRUE(sees("│Got abc "));
  ASSERT_TRUE(sees("uart: OK abc"));
  type("\x03");
  ASSERT_TRUE(sees("\x1B[?25h\x1B[?1049l"));
  ASSERT_TRUE(sees("no findings"));
  EXPECT_TRUE(echoes());
  EXPECT_EQ(exit_status(), 0);
  EXPECT_EQ(Json::parse(read("r.json"))["text"][0], "Got abc         ");
  EXPECT_THAT(read("r.png"), HasSubstr("IEND"));
}

TEST_F(Live, AKnobAndAKeypadWorkFromTheKeyboardWithNoFurtherOption) {
  start("lcdvp run \"$FW/panel.elf\" --board \"$SRC/testbench/system/scenarios/parts/panel.board\" --live");
  ASSERT_TRUE(sees("│Level 255 "));
  type("\x1B[D");
  ASSERT_TRUE(sees("│Level 254 "));
  type("c");
  EXPECT_TRUE(sees("│C "));
}

TEST_F(Live, AKnobTakesTheNextKeysWhereAButtonHasOneOfItsOwn) {
  start(
      "lcdvp run \"$FW/panel.elf\" --board \"$SRC/testbench/system/scenarios/parts/panel.board\" --live --button "
      "left=PD0");
  EXPECT_TRUE(sees("down and up turn"));
}

TEST_F(Live, ShowsFindingsAsTheyComeAndTheirLinesAtTheEnd) {
  start("lcdvp run \"$FW/short_clear.elf\" --wire $WIRE --live");
  ASSERT_TRUE(sees("before Clear Display"));
  type("\x03");
  EXPECT_TRUE(sees("from short_clear.c:"));
  EXPECT_EQ(exit_status(), 1);
}

TEST_F(Live, AScenarioThatCtrlCCutsShortDoesNotPass) {
  write("a.lcd", "pace = poll\nwait 50ms\ncommand 0x38 0x0C\ndata \"Hi\"\nwait 1h\nexpect \"Bye\"\n");
  start("lcdvp run a.lcd --live");
  ASSERT_TRUE(sees("│Hi "));
  type("\x03");
  EXPECT_EQ(exit_status(), 130);
}

TEST_F(Live, TheCursorBlinks) {
  write("blink.lcd", "pace = poll\nwait 50ms\ncommand 0x38 0x01 0x0D\n");
  start("lcdvp run blink.lcd --live");
  for (int blink = 0; blink < 2; ++blink) {
    ASSERT_TRUE(sees("┐\x1B[K\r\n│█████ "));
    ASSERT_TRUE(sees("┐\x1B[K\r\n│" + std::string(95, ' ')));
  }
}

TEST_F(Live, ASmallTerminalKeepsTheFindingsOfTwoDisplays) {
  const std::string pins = "rs=PB4,rw=PB2,db4=PD5,db5=PD4,db6=PD3,db7=PD2";
  start(LCDVP_BUILD_DIR "/lcdvp run " LCDVP_BUILD_DIR "/firmware/two_displays.elf --live --pin PC0=0 --wire e=PB3," +
            pins + " --part right:display,e=PB1," + pins,
        {24, 80, 0, 0});
  EXPECT_TRUE(sees("Ctrl-C ends the run"));
  EXPECT_TRUE(sees("busy on right"));
}

}  // namespace
}  // namespace lcdvp::test
