// The command line, FirmwareHost over either link, and the Mcu module give the same findings for the same firmware.
#include <nlohmann/json.hpp>

#include <cstdio>

#include "lcdvp/kit/matchers.h"
#include "lcdvp/kit/signal_link.h"
#include "lcdvp/kit/tlm_link.h"
#include "lcdvp/mcu/firmware_host.h"
#include "lcdvp/mcu/mcu.h"
#include "lcdvp/output/report.h"
#include "support/text.h"

namespace lcdvp {
namespace {

using Json = nlohmann::json;

constexpr const char* kUno = "rs=PB4,rw=PB2,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2";
constexpr const char* kBluePill = "rs=PA0,rw=PA1,e=PA2,db4=PB12,db5=PB13,db6=PB14,db7=PB15";

struct Case {
  const char* name;
  const char* firmware;
  const char* wire;
  const char* rule;  ///< One that the run must break, or null for a clean run.
  std::vector<std::pair<std::string, bool>> pins{};
};

enum class Way : std::uint8_t { tlm, signals, own_wiring, ports };

Json command_line(const std::string& arguments) {
  std::FILE* pipe = popen(
      ("'" LCDVP_ISS_FOLDER "/lcdvp' run --chip nt7066u --for 200ms --json - 2>/dev/null " + arguments).c_str(), "r");
  Json report = Json::parse(pipe);
  pclose(pipe);
  return report;
}

/// All but the instance's name.
Json essentials(const Json& report) {
  Json findings = report.at("findings");
  for (Json& finding : findings) {
    finding.erase("instance");
    finding.erase("places");
  }
  return {{"ok", report.at("ok")},
          {"pixels", report.at("pixels")},
          {"findings", findings},
          {"margins", report.at("margins")}};
}

Json library_report(Board& board, const FirmwareModule& mcu) {
  sc_core::sc_start(200, sc_core::SC_MS);
  ReportConfig config;
  config.source_of = [&](Origin origin) { return mcu.source_of(origin); };
  return Json::parse(Report(board, config).json());
}

CharacterBoardConfig neotec() {
  CharacterBoardConfig config;
  config.profile = &kNT7066U;
  return config;
}

class SameVerdict : public testing::TestWithParam<std::tuple<Case, Way>> {
 protected:
  SameVerdict() { board_.set_sink(log_); }

  template <class Config>
  static Config config_of(const Case& run) {
    Config config;
    config.path = LCDVP_FIRMWARE_DIR "/" + std::string(run.firmware);
    config.call_chains = true;
    return config;
  }

  void use_ports(const Case& run) {
    auto mcu = std::make_unique<Mcu>("mcu", config_of<McuConfig>(run));
    signals_.init(pin::kCount);
    for (const std::string& wire : split(run.wire, ",")) {
      const std::vector<std::string> ends = split(wire, "=");
      mcu->pin(ends[1])(signals_[__builtin_ctz(match_display_pin(ends[0]).pin)]);
    }
    for (const auto& connection : board_.connections()) connection.port->bind(signals_[__builtin_ctz(connection.pin)]);
    for (std::size_t line = 4; line < 8; ++line) board_.db[line](signals_[line]);
    mcu_ = std::move(mcu);
  }

  void use_link(const Case& run, Way way) {
    if (way == Way::tlm) link_ = std::make_unique<TlmLink>("link", board_);
    if (way == Way::signals) link_ = std::make_unique<SignalLink>("link", board_);
    if (way == Way::own_wiring) {
      auto link = std::make_unique<SignalLink>("link");
      for (const auto& connection : board_.connections()) connection.port->bind(link->control(connection.pin));
      board_.db(link->db);
      link_ = std::move(link);
    }
    auto config = config_of<FirmwareConfig>(run);
    config.wire = run.wire;
    mcu_ = std::make_unique<FirmwareHost>("mcu", config, *link_);
  }

  FindingLog log_;
  CharacterBoard board_{"board", neotec()};
  sc_core::sc_vector<sc_core::sc_signal_resolved> signals_{"signal"};
  std::unique_ptr<Link> link_;
  std::unique_ptr<FirmwareModule> mcu_;
};

TEST_P(SameVerdict, AsOnTheCommandLine) {
  const auto& [run, way] = GetParam();
  way == Way::ports ? use_ports(run) : use_link(run, way);
  std::string arguments = shell_word(LCDVP_FIRMWARE_DIR "/" + std::string(run.firmware)) + " --wire " + run.wire;
  for (const auto& [name, level] : run.pins) {
    mcu_->set_pin(name, level);
    arguments += " --pin " + name + (level ? "=1" : "=0");
  }
  EXPECT_EQ(essentials(library_report(board_, *mcu_)).dump(1), essentials(command_line(arguments)).dump(1));
  if (run.rule != nullptr) {
    EXPECT_THAT(log_, Breaks(find_rule(run.rule).value_or(Rule::time_order)));
  } else {
    EXPECT_THAT(log_, HasNoErrors());
  }
}

INSTANTIATE_TEST_SUITE_P(
    , SameVerdict,
    testing::Combine(
        testing::Values(Case{"marginal", "stm32_gpio_marginal_pulse.elf", kBluePill, nullptr},
                        Case{"short_pulse", "stm32_gpio_short_pulse.elf", kBluePill, "e-width"},
                        Case{"polling", "polling.elf", kUno, nullptr},
                        Case{"short_clear", "short_clear.elf", kUno, "busy"},
                        Case{"contention", "bus_faults.elf", kUno, "contention", {{"PC0", true}, {"PC1", false}}},
                        Case{"read_window", "bus_faults.elf", kUno, "read-window", {{"PC0", false}, {"PC1", true}}}),
        testing::Values(Way::tlm, Way::signals, Way::own_wiring, Way::ports)),
    [](const auto& test) {
      return std::get<0>(test.param).name +
             std::string(
                 std::array{"_tlm", "_signals", "_own_wiring", "_ports"}[static_cast<int>(std::get<1>(test.param))]);
    });

TEST(SameVerdictOnI2c, AWrongAddressIsNotedWithoutAnyFurtherCall) {
  CharacterBoard board("board", neotec());
  FindingLog log;
  board.set_sink(log);
  TlmLink link("link", board);
  FirmwareConfig config;
  config.path = LCDVP_FIRMWARE_DIR "/sketch_backpack.elf";
  config.i2c = 0x3F;
  config.call_chains = true;
  const FirmwareHost mcu("mcu", config, link);
  sc_core::sc_start(200, sc_core::SC_MS);
  EXPECT_THAT(log, Breaks(Rule::i2c_nack));
  ReportConfig named;
  named.source_of = [&](Origin origin) { return mcu.source_of(origin); };
  EXPECT_EQ(essentials(Json::parse(Report(board, named).json())),
            essentials(command_line(shell_word(config.path) + " --i2c 0x3F")));
}

}  // namespace

}  // namespace lcdvp
