// Firmware as a module of somebody else's testbench.
#include "lcdvp/mcu/firmware_host.h"

#include "lcdvp/kit/matchers.h"
#include "lcdvp/kit/signal_link.h"
#include "lcdvp/kit/tlm_link.h"
#include "lcdvp/output/report.h"

namespace lcdvp {
namespace {

using sc_core::SC_MS;
using sc_core::sc_start;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kUno = "rs=PB4,rw=PB2,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2";

FirmwareConfig firmware(const std::string& name, const std::string& wire) {
  FirmwareConfig config;
  config.path = LCDVP_FIRMWARE_DIR "/" + name;
  config.wire = wire;
  return config;
}

class OwnTestbench : public testing::Test {
 protected:
  OwnTestbench() { board_.set_sink(findings_); }

  FindingLog findings_;
  CharacterBoard board_{"board"};
};

TEST_F(OwnTestbench, ButtonUartAndResetReachTheFirmware) {
  SignalLink link("link", board_);
  FirmwareHost mcu("mcu", firmware("menu.elf", kUno), link);
  std::string uart;
  mcu.on_uart = [&](char byte) { uart += byte; };
  sc_start(200, SC_MS);
  EXPECT_THAT(board_.picture(), ShowsRows({"Ready", "> Start"}));

  mcu.set_pin("PD7", false);
  sc_start(50, SC_MS);
  mcu.set_pin("PD7", std::nullopt);
  sc_start(50, SC_MS);
  mcu.send_uart("abc\r");
  sc_start(50, SC_MS);
  EXPECT_THAT(board_.picture(), ShowsRows({"Got abc", "> Settings"}));
  EXPECT_EQ(uart, "menu 1.0\r\nOK abc\r\n");

  mcu.press_reset();
  sc_start(200, SC_MS);
  EXPECT_THAT(board_.picture(), ShowsRows({"Ready", "> Start"}));
  EXPECT_THAT(findings_, HasNoErrors());
  EXPECT_EQ(mcu.crash(), "");
}

TEST_F(OwnTestbench, BackpackSitsBetweenTheMcuAndTheLink) {
  TlmLink link("link", board_);
  FirmwareConfig config = firmware("sketch_backpack.elf", "");
  config.i2c = 0x27;
  const FirmwareHost mcu("mcu", config, link);
  sc_start(500, SC_MS);
  EXPECT_THAT(board_.picture(), ShowsText("Wire at 0x27"));
}

TEST_F(OwnTestbench, CrashStopsOnlyTheMcu) {
  TlmLink link("link", board_);
  const FirmwareHost mcu("mcu", firmware("stm32_fsmc_crash.elf", "rs=PA0,e=PA1"), link);
  sc_start(500, SC_MS);
  EXPECT_NE(mcu.crash(), "");
  EXPECT_THAT(Report(board_).text(), HasSubstr(mcu.crash()));
  EXPECT_FALSE(Report(board_).ok());
  EXPECT_EQ(sc_core::sc_time_stamp(), sc_core::sc_time(500, SC_MS));
}

TEST_F(OwnTestbench, WiringMistakeIsAnExceptionThatNamesIt) {
  TlmLink link("link", board_);
  EXPECT_THAT([&] { FirmwareHost("mcu", firmware("menu.elf", "rs=PB4,e=PB4"), link); },
              ThrowsMessage<std::runtime_error>(HasSubstr("PB4 is wired twice")));
}

}  // namespace
}  // namespace lcdvp
