// The TLM-2.0 base protocol, on every chip and every kind of board.
#include "lcdvp/boards/character_board.h"
#include "lcdvp/boards/graphic_board.h"
#include "lcdvp/bus/pin_access.h"
#include "support/character_rig.h"
#include "support/initiator.h"

namespace lcdvp::test {
namespace {

using sc_core::sc_time;
using testing::ElementsAre;
using testing::IsEmpty;

using Display = std::unique_ptr<BusModule>;

struct Target {
  const char* name;
  Display (*make)(const SocketConfig&);
  std::uint64_t controllers;
  Time cycle;  ///< Of E, from the datasheet at 5 V.
  Time write;  ///< How long a data write keeps the chip busy.
  bool graphic;
};

template <class Chip>
Display chip(const SocketConfig& socket) {
  return Display(new Chip("lcd", {}, socket));
}

template <int kColumns, int kRows, const CharacterProfile& kProfile, Scan kScan = Scan::lazy>
Display character_board(const SocketConfig& socket) {
  CharacterBoardConfig config;
  static_cast<BoardConfig&>(config) = {{kColumns, kRows}, kScan, {}, socket};
  config.profile = &kProfile;
  return std::make_unique<CharacterBoard>("lcd", config);
}

template <int kColumns, int kRows, Scan kScan = Scan::lazy>
Display graphic_board(const SocketConfig& socket) {
  GraphicBoardConfig config;
  static_cast<BoardConfig&>(config) = {{kColumns, kRows, Panel::Kind::graphic}, kScan, {}, socket};
  return std::make_unique<GraphicBoard>("lcd", config);
}

constexpr Time kTwoClk1 = 9302ns;  // At 215 kHz.
const Target kTargets[]{
    {"NT7066U", chip<NT7066U>, 1, 500ns, 43us, false},
    {"ST7066U", chip<ST7066U>, 1, 1200ns, 37us, false},
    {"NT7070B", chip<NT7070B>, 1, 500ns, 43us, false},
    {"NJU6466", chip<NJU6466>, 1, 500ns, 40us, false},
    {"NT7108", chip<NT7108>, 1, 1000ns, kTwoClk1, true},
    {"Board16x2", character_board<16, 2, kST7066U>, 1, 1200ns, 37us, false},
    {"Board40x4", character_board<40, 4, kNT7070B>, 2, 500ns, 43us, false},
    {"Board24x2Scanning", character_board<24, 2, kNJU6466, Scan::pins>, 1, 500ns, 40us, false},
    {"Board128x64Scanning", graphic_board<128, 64, Scan::pins>, 2, 1000ns, kTwoClk1, true},
    {"Board192x64", graphic_board<192, 64>, 3, 1000ns, kTwoClk1, true},
    {"Board128x128", graphic_board<128, 128>, 4, 1000ns, kTwoClk1, true},
};

class Conformance : public testing::TestWithParam<Target> {
 protected:
  /// Runs `script` once the power-on reset is over. No pin of the display is bound.
  void run(const SocketConfig& config, const std::function<void()>& script) {
    lcd = target.make(config);
    lcd->set_sink(log);
    cpu.socket.bind(lcd->socket);
    simulate([&] {
      cpu.idle(target.graphic ? 100us : 41ms);
      script();
    });
  }

  static std::uint64_t ram(std::uint64_t controller = 0) { return 0x1000 * (controller + 1); }
  [[nodiscard]] std::string first_address() const { return target.graphic ? "\x40" : "\x80"; }
  [[nodiscard]] bool scans() const { return std::string_view(target.name).find("Scanning") != std::string_view::npos; }
  double nanoseconds_since(const sc_time& start) { return (cpu.local_time() - start).to_seconds() * 1e9; }
  static double nanoseconds(Time time) { return static_cast<double>(time.count()) / 1e3; }

  /// All that a debugger can see.
  std::string snapshot() {
    std::string state = cpu.peek(0, 16);
    for (std::uint64_t chip = 0; chip < target.controllers; ++chip) state += cpu.peek(ram(chip), 512);
    return state;
  }

  const Target& target = GetParam();
  FindingLog log;
  Initiator cpu{"cpu"};
  Display lcd;
};

INSTANTIATE_TEST_SUITE_P(, Conformance, testing::ValuesIn(kTargets), [](const auto& test) { return test.param.name; });

TEST_P(Conformance, EachControllerHasTheNextTwoOffsetsAtAnyStride) {
  constexpr std::uint64_t kStride = 0x20000;
  run({BusyPolicy::stall, kStride}, [&] {
    for (std::uint64_t chip = 0; chip < target.controllers; ++chip) {
      cpu.write(2 * chip * kStride, first_address());
      cpu.write((2 * chip + 1) * kStride, "lcd" + std::to_string(chip));
    }
    for (std::uint64_t chip = 0; chip < target.controllers; ++chip) {
      cpu.write(2 * chip * kStride, first_address());
      if (target.graphic) cpu.read((2 * chip + 1) * kStride);  // The dummy read.
      EXPECT_EQ(cpu.read((2 * chip + 1) * kStride, 4), "lcd" + std::to_string(chip));
      EXPECT_EQ(cpu.peek(ram(chip) * kStride, 4), "lcd" + std::to_string(chip));
    }
    for (const std::uint64_t address : {std::uint64_t{1}, kStride + 1, 2 * target.controllers * kStride}) {
      Payload between(tlm::TLM_WRITE_COMMAND, address, "x");
      EXPECT_EQ(cpu.send(between), tlm::TLM_ADDRESS_ERROR_RESPONSE) << address;
    }
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_P(Conformance, BadPayloadsAreRefusedAndIgnoreIsAcceptedBeforeAnyStateChanges) {
  run({}, [&] {
    cpu.synchronise();
    const std::string before = snapshot();
    const sc_time start = cpu.local_time();
    unsigned char enabled = 0xFF;
    const std::pair<std::function<void(Payload&)>, tlm::tlm_response_status> cases[]{
        {[&](Payload& p) { p.set_address(2 * target.controllers); }, tlm::TLM_ADDRESS_ERROR_RESPONSE},
        {[&](Payload& p) { p.set_address(ram()); }, tlm::TLM_ADDRESS_ERROR_RESPONSE},
        {[](Payload& p) { p.set_address(~std::uint64_t{}); }, tlm::TLM_ADDRESS_ERROR_RESPONSE},
        {[](Payload& p) { p.set_streaming_width(2); }, tlm::TLM_BURST_ERROR_RESPONSE},
        {[](Payload& p) { p.set_streaming_width(0); }, tlm::TLM_BURST_ERROR_RESPONSE},
        {[](Payload& p) { p.set_data_length(0); }, tlm::TLM_BURST_ERROR_RESPONSE},
        {[&](Payload& p) { p.set_byte_enable_ptr(&enabled); }, tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE},
        {[](Payload& p) { p.set_data_ptr(nullptr); }, tlm::TLM_GENERIC_ERROR_RESPONSE},
        {[](Payload& p) { p.set_command(tlm::TLM_IGNORE_COMMAND); }, tlm::TLM_OK_RESPONSE},
    };
    for (const tlm::tlm_command command : {tlm::TLM_READ_COMMAND, tlm::TLM_WRITE_COMMAND}) {
      for (const auto& [spoil, response] : cases) {
        Payload payload(command, 1, "xy");
        spoil(payload);
        EXPECT_EQ(cpu.send(payload), response);
        EXPECT_EQ(payload.bytes, "xy");
      }
    }
    EXPECT_EQ(snapshot(), before);
    EXPECT_EQ(cpu.local_time(), start);
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_P(Conformance, StrictDropsWhatComesTooEarlyAndAPollingLoopEnds) {
  run({}, [&] {
    const sc_time start = cpu.local_time();
    const std::string untouched = cpu.peek(ram() + 2);
    cpu.write(1, "ab");
    EXPECT_EQ(cpu.local_time() - start, kernel_time(2 * target.cycle));
    EXPECT_EQ(log.count(Rule::busy), 1U);
    for (int polls = 0; (cpu.read(0)[0] & 0x80) != 0; ++polls) ASSERT_LT(polls, 100);
    // The read that shows "ready" is the first to start after the operation's end.
    EXPECT_NEAR(nanoseconds_since(start), nanoseconds(target.write + 3 * target.cycle / 2),
                nanoseconds(target.cycle / 2));
    cpu.write(1, "c");
    EXPECT_EQ(cpu.peek(ram(), 3), "ac" + untouched);
  });
  EXPECT_THAT(rules_in(log), ElementsAre("busy"));
  EXPECT_EQ(log.count(Rule::busy), 1U);
}

TEST_P(Conformance, StallAddsTheWaitToTheDelayButNotToAStatusRead) {
  run({BusyPolicy::stall}, [&] {
    const sc_time start = cpu.local_time();
    cpu.write(1, "abcd");
    EXPECT_NEAR(nanoseconds_since(start), nanoseconds(3 * target.write + target.cycle), 2);
    EXPECT_NE(cpu.read(0)[0] & 0x80, 0);
    EXPECT_NEAR(nanoseconds_since(start), nanoseconds(3 * target.write + 2 * target.cycle), 2);
    EXPECT_EQ(cpu.peek(ram(), 4), "abcd");
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_P(Conformance, AnAccessHappensAtTheKernelsTimePlusTheDelay) {
  run({}, [&] {
    for (const bool synchronised : {false, true, false}) {
      if (synchronised) cpu.synchronise();
      const auto kernel = sc_core::sc_time_stamp().value();
      const sc_time local = cpu.local_time();
      cpu.write(1, "a");
      EXPECT_EQ(kernel_time(lcd->bus().core(0).last_write().at), local);
      EXPECT_EQ(sc_core::sc_time_stamp().value(), scans() ? local.value() : kernel) << "only a scanning display waits";
      cpu.idle(100us);
    }
    EXPECT_EQ(cpu.peek(ram(), 3), "aaa");
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_P(Conformance, NonBlockingTransportGivesTheSameResults) {
  run({}, [&] {
    const auto transact = [&](Payload& payload) {
      tlm::tlm_phase phase = tlm::BEGIN_REQ;
      sc_time delay = std::exchange(cpu.ahead, sc_core::SC_ZERO_TIME);
      const sc_time start = sc_core::sc_time_stamp() + delay;
      if (cpu.socket->nb_transport_fw(payload, phase, delay) == tlm::TLM_COMPLETED) {
        sc_core::wait(delay);
      } else {
        sc_core::wait(cpu.response_came);
        phase = tlm::END_RESP;
        delay = sc_core::SC_ZERO_TIME;
        if (cpu.backward_answer == tlm::TLM_ACCEPTED) cpu.socket->nb_transport_fw(payload, phase, delay);
      }
      EXPECT_EQ(sc_core::sc_time_stamp() - start, kernel_time(payload.is_response_ok() ? target.cycle : Time{}));
      cpu.idle(100us);
      return payload.get_response_status();
    };
    for (const tlm::tlm_sync_enum answer : {tlm::TLM_ACCEPTED, tlm::TLM_COMPLETED}) {
      cpu.backward_answer = answer;
      Payload write(tlm::TLM_WRITE_COMMAND, 1, "n");
      EXPECT_EQ(transact(write), tlm::TLM_OK_RESPONSE);
      Payload bad(tlm::TLM_WRITE_COMMAND, 99, "x");
      EXPECT_EQ(transact(bad), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    }
    Payload status(tlm::TLM_READ_COMMAND, 0, "?");
    EXPECT_EQ(transact(status), tlm::TLM_OK_RESPONSE);
    EXPECT_EQ(status.bytes, target.graphic ? "\x20" : "\x02");
    EXPECT_EQ(cpu.peek(ram(), 2), "nn");
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_P(Conformance, DebugHasNoSideEffectAndDmiIsRefused) {
  run({}, [&] {
    cpu.write(1, "a");
    const sc_time start = cpu.local_time();
    const std::string before = snapshot();
    EXPECT_EQ(cpu.peek(0), target.graphic ? "\xA0" : "\x81");
    EXPECT_EQ(cpu.peek(0, 16).size(), 2 * target.controllers);
    EXPECT_EQ(cpu.peek(ram(), 1000).size(), target.graphic ? 512U : 80U);
    EXPECT_EQ(cpu.peek(ram() + 0x100, 1000).size(), target.graphic ? 256U : 64U);
    EXPECT_EQ(cpu.peek(ram(target.controllers)), "");
    EXPECT_EQ(cpu.peek(~std::uint64_t{}, 2), "");
    Payload instruction(tlm::TLM_WRITE_COMMAND, 0, "\x01");
    EXPECT_EQ(cpu.socket->transport_dbg(instruction), 0U);
    EXPECT_EQ(snapshot(), before);

    Payload poke(tlm::TLM_WRITE_COMMAND, ram(target.controllers - 1) + 5, "xyz");
    EXPECT_EQ(cpu.socket->transport_dbg(poke), 3U);
    EXPECT_EQ(cpu.peek(poke.get_address(), 3), "xyz");
    EXPECT_EQ(cpu.peek(0, 16), before.substr(0, 2 * target.controllers));
    EXPECT_EQ(lcd->bus().core(0).transfers(), 1U);
    EXPECT_EQ(cpu.local_time(), start);

    Payload status(tlm::TLM_READ_COMMAND, 0, "?");
    tlm::tlm_dmi dmi;
    EXPECT_FALSE(cpu.socket->get_direct_mem_ptr(status, dmi));
    EXPECT_EQ(dmi.get_end_address(), ~sc_dt::uint64{});
    cpu.send(status);
    EXPECT_FALSE(status.is_dmi_allowed());
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

struct Socket : testing::Test {
  template <class Module>
  void connect(Module& lcd) {
    lcd.set_sink(log);
    cpu.socket.bind(lcd.socket);
  }

  FindingLog log;
  Initiator cpu{"cpu"};
};

TEST_F(Socket, CarriesWholeBytesWhateverDlSays) {
  ST7066U lcd("lcd", {}, {BusyPolicy::stall});
  connect(lcd);
  simulate([&] {
    cpu.write(0, "\x28\xC0");
    cpu.write(1, "ab");
    EXPECT_EQ(cpu.peek(0x1000 + 40, 3), "ab ");
    EXPECT_GT(cpu.local_time(), kernel_time(40ms)) << "it stalls through the power-on reset";
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_F(Socket, NotesAnAccessFromThePastAndKeepsItsOrigin) {
  ST7066U lcd("lcd");
  connect(lcd);
  simulate([&] {
    cpu.idle(60ms);
    cpu.write(1, "a");
    cpu.ahead = kernel_time(50ms);
    Payload payload(tlm::TLM_WRITE_COMMAND, 1, "b");
    PinAccess access;
    access.origin = 7;
    payload.set_extension(&access);
    cpu.send(payload);
    payload.clear_extension(&access);
  });
  ASSERT_THAT(rules_in(log), ElementsAre("busy", "time-order"));
  EXPECT_EQ(log.find(Rule::busy)->at, 60ms);
  EXPECT_EQ(log.find(Rule::busy)->origin, 7U);
}

TEST_F(Socket, StallsTwoThreadsInTurnWhileTheDisplayScans) {
  const Display lcd = character_board<24, 2, kNJU6466, Scan::pins>({BusyPolicy::stall});
  connect(*lcd);
  const auto write = [&](const char* letters) {
    Payload payload(tlm::TLM_WRITE_COMMAND, 1, letters);
    sc_time delay;
    cpu.socket->b_transport(payload, delay);
  };
  const Thread other("other", [&] { write("aaa"); });
  simulate([&] {
    write("aaa");
    sc_core::wait(1, sc_core::SC_MS);
    EXPECT_EQ(cpu.peek(0x1000, 7), "aaaaaa ");
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

TEST_F(Socket, RefusesAStrideWithoutSense) {
  EXPECT_THROW(ST7066U("lcd", {}, {BusyPolicy::strict, 0}), std::invalid_argument);
}

class Resolution : public testing::TestWithParam<sc_core::sc_time_unit> {};
INSTANTIATE_TEST_SUITE_P(, Resolution, testing::Values(sc_core::SC_FS, sc_core::SC_NS, sc_core::SC_US));

TEST_P(Resolution, IsThePlatformsToChooseEvenAfterAChipIsBuilt) {
  ST7066U lcd("lcd", at_kilohertz(190), {BusyPolicy::stall});
  sc_core::sc_report_handler::set_actions(sc_core::SC_ID_DEFAULT_TIME_UNIT_CHANGED_, sc_core::SC_DO_NOTHING);
  sc_core::sc_set_time_resolution(1, GetParam());
  FindingLog log;
  lcd.set_sink(log);
  Initiator cpu("cpu");
  cpu.socket.bind(lcd.socket);
  simulate([&] {
    cpu.write(1, "ab");
    EXPECT_NEAR(cpu.local_time().to_seconds() * 1e6, 40000 + 37.0 * 270 / 190 + 1.2,
                GetParam() == sc_core::SC_US ? 2 : 0.002);
    EXPECT_EQ(cpu.peek(0x1000, 2), "ab");
  });
  EXPECT_THAT(rules_in(log), IsEmpty());
}

}  // namespace
}  // namespace lcdvp::test
