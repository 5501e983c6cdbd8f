// The chips on sc_signals: alone, beside the socket, and through the adapters.
#include <filesystem>
#include <fstream>
#include <random>

#include "lcdvp/bus/adapters.h"
#include "lcdvp/character/controller.h"
#include "lcdvp/kit/signal_link.h"
#include "lcdvp/kit/tlm_link.h"
#include "support/character_rig.h"
#include "support/initiator.h"

namespace lcdvp::test {
namespace {

using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_1;
using sc_dt::SC_LOGIC_Z;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Wire = sc_core::sc_signal<sc_dt::sc_logic>;

void pass(Time time) { sc_core::wait(kernel_time(time)); }

std::string text_of(CharacterController& lcd, int count) {
  const auto& ddram = lcd.core().registers().ddram;
  return {ddram.begin(), ddram.begin() + count};
}

/// A chip and the host of one way to reach it.
struct Way {
  enum Kind : std::uint8_t { kEightPins, kFourPins, kFourPinsBySocket, kRegisters };

  Way(const CharacterProfile& profile, Kind way) : kind(way), lcd(sc_core::sc_gen_unique_name("lcd"), profile) {
    lcd.set_sink(log);
    const char* name = sc_core::sc_gen_unique_name("host");
    if (kind == kRegisters) {
      cpu.emplace(name).socket.bind(lcd.socket);
    } else if (kind == kFourPinsBySocket) {
      host.emplace(tlm_link.emplace(name, lcd));
    } else {
      host.emplace(signal_link.emplace(name, lcd, false));
    }
  }

  [[nodiscard]] bool four_bit() const { return kind == kFourPins || kind == kFourPinsBySocket; }

  std::uint8_t access(Register target, std::optional<std::uint8_t> value) {
    const auto address = static_cast<std::uint64_t>(target);
    if (!value) return cpu ? cpu->read(address)[0] : host->read(target);
    cpu ? cpu->write(address, std::string(1, *value)) : host->write(target, *value);
    return 0;
  }

  /// Plays a random stream, and keeps what each read returned and the state after each step.
  void play(unsigned seed, int steps) {
    if (host) host->begin();
    cpu ? cpu->idle(50ms) : host->wait(50ms);
    if (four_bit()) {
      host->strobe(Register::instruction, pin::kDb, 0x20);
      host->wait(1ms);
      host->four_bit = true;
    } else {
      access(Register::instruction, 0x30);
      cpu ? cpu->idle(1ms) : host->wait(1ms);
    }
    std::mt19937 random(seed);
    for (int step = 0; step < steps; ++step) {
      const unsigned choice = random() % 16;
      auto value = static_cast<std::uint8_t>(random());
      if (choice < 8) {
        value >>= random() % 64 == 0 ? 7 : choice % 6;  // Every instruction, and seldom Clear.
        if (value >> 5 == 1) value = four_bit() ? value & ~0x10 : value | 0x10;
        access(Register::instruction, value);
      } else if (choice < 13) {
        access(Register::data, value);
      } else {
        history.push_back(access(Register::data, std::nullopt));
      }
      cpu ? cpu->idle(random() % 2 * 100us) : host->wait(random() % 2 * 100us);
      for (int polls = 0; (access(Register::instruction, std::nullopt) & 0x80) != 0; ++polls) ASSERT_LT(polls, 4000);
      history.push_back(access(Register::instruction, std::nullopt));
      for (const StateProbe& probe : lcd.core().probes()) {
        if (std::string_view(probe.name) != "eight_bit") history.push_back(probe.value());
      }
    }
    const CharacterRegisters& registers = lcd.core().registers();
    history.insert(history.end(), registers.ddram.begin(), registers.ddram.end());
    history.insert(history.end(), registers.cgram.begin(), registers.cgram.end());
    // Three Function Sets in a row are a new start only on eight bits.
    for (const RuleInfo& rule : all_rules())
      history.push_back(rule.rule == Rule::init_sequence ? 0 : log.count(rule.rule));
  }

  Kind kind;
  FindingLog log;
  CharacterController lcd;
  std::optional<Initiator> cpu;
  std::optional<SignalLink> signal_link;
  std::optional<TlmLink> tlm_link;
  std::optional<BusMaster> host;
  std::vector<unsigned> history;
};

TEST(RandomStreams, LeaveTheSameStateByEightPinsByFourPinsAndByTlm) {
  std::vector<std::unique_ptr<Way>> ways;
  std::vector<std::unique_ptr<Thread>> threads;
  for (unsigned seed = 0; seed < 8; ++seed) {
    for (const Way::Kind kind : {Way::kRegisters, Way::kEightPins, Way::kFourPins, Way::kFourPinsBySocket}) {
      Way* way =
          ways.emplace_back(std::make_unique<Way>(*kAllCharacterProfiles[seed % kAllCharacterProfiles.size()], kind))
              .get();
      threads.push_back(std::make_unique<Thread>(sc_core::sc_gen_unique_name("play"), [=] { way->play(seed, 300); }));
    }
  }
  sc_core::sc_start();
  for (std::size_t way = 0; way < ways.size(); ++way) {
    EXPECT_TRUE(ways[way]->history == ways[way - way % 4]->history) << "seed " << way / 4 << ", way " << way % 4;
    EXPECT_THAT(rules_in(ways[way]->log, Severity::error), IsEmpty());
  }
  EXPECT_FALSE(ways[0]->history == ways[16]->history) << "another seed is another stream";
}

struct OnSignals : testing::Test {
  OnSignals() {
    lcd.set_sink(log);
    lcd.rs(rs);
    lcd.e(e);
  }

  void pulse() {
    pass(1us);
    e = SC_LOGIC_1;
    pass(1us);
    e = SC_LOGIC_0;
    pass(1us);
  }
  template <class Wires>
  static void put(Wires& db, unsigned value) {
    for (std::size_t line = 0; line < db.size(); ++line) db[line] = to_logic(((value >> line) & 1) != 0);
  }
  template <class Wires>
  static std::string levels(Wires& db) {
    std::string text;
    for (auto& line : db) text.insert(text.begin(), line.read().to_char());
    return text;
  }
  Names rules() {
    lcd.core();
    return rules_in(log);
  }

  FindingLog log;
  ST7066U lcd{"lcd"};
  Wire rs{"rs", SC_LOGIC_0}, rw{"rw", SC_LOGIC_0}, e{"e", SC_LOGIC_0};
};

TEST_F(OnSignals, SixPlainWiresServeWithTheRestUnbound) {
  sc_core::sc_vector<Wire> db("db", 4);
  for (int line = 0; line < 4; ++line) lcd.db[4 + line](db[line]);
  simulate([&] {
    pass(50ms);
    for (const int nibble : {0x2, 0x14, 0x18, 0x16, 0x19}) {
      rs = to_logic(nibble > 15);
      put(db, nibble);
      pulse();
      pass(100us);
    }
  });
  EXPECT_EQ(text_of(lcd, 3), "Hi ");
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(OnSignals, TheChipDrivesDbFromTheDataDelayUntilTheHoldTime) {
  sc_core::sc_vector<sc_core::sc_signal_resolved> db("db", 8);
  lcd.db(db);
  lcd.rw(rw);
  simulate([&] {
    rw = SC_LOGIC_1;
    pass(39ms);
    e = SC_LOGIC_1;
    pass(99ns);
    EXPECT_EQ(levels(db), "ZZZZZZZZ");
    pass(2ns);
    EXPECT_EQ(levels(db), "10000000");
    sc_core::wait(db[7].value_changed_event());
    EXPECT_EQ(sc_core::sc_time_stamp(), kernel_time(40ms)) << "the busy flag is live";
    e = SC_LOGIC_0;
    pass(9ns);
    EXPECT_EQ(levels(db), "00000000");
    pass(2ns);
    EXPECT_EQ(levels(db), "ZZZZZZZZ");
  });
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(OnSignals, PlainWiresWithManyWritersCarryReadsToo) {
  sc_core::sc_vector<sc_core::sc_signal<sc_dt::sc_logic, sc_core::SC_MANY_WRITERS>> db("db", 8);
  lcd.db(db);
  lcd.rw(rw);
  simulate([&] {
    pass(50ms);
    for (const auto& [code, status] : {std::pair(0x85, "00000101"), std::pair(0x8A, "00001010")}) {
      rw = SC_LOGIC_0;
      put(db, code);
      pulse();
      for (auto& line : db) line = SC_LOGIC_Z;
      rw = SC_LOGIC_1;
      pass(100us);
      e = SC_LOGIC_1;
      pass(1us);
      EXPECT_EQ(levels(db), status);
      e = SC_LOGIC_0;
      pass(1us);
    }
  });
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(OnSignals, AnXOnAResolvedWireIsContention) {
  sc_core::sc_vector<sc_core::sc_signal_resolved> db("db", 8);
  lcd.db(db);
  lcd.rw(rw);
  simulate([&] {
    pass(50ms);
    rw = SC_LOGIC_1;
    db[6] = SC_LOGIC_1;
    pulse();
  });
  ASSERT_THAT(rules(), ElementsAre("contention"));
  EXPECT_THAT(log.find(Rule::contention)->message, HasSubstr("the host drives DB6 while"));
}

TEST_F(OnSignals, DeltaCycleOrderNeverMatters) {
  sc_core::sc_vector<Wire> db("db", 8);
  lcd.db(db);
  simulate([&] {
    pass(50ms);
    rs = SC_LOGIC_1;
    for (const bool e_first : {false, true}) {
      put(db, 'a');
      pass(100us);
      e = SC_LOGIC_1;
      pass(1us);
      for (const bool moves_e : {e_first, !e_first}) {
        moves_e ? e.write(SC_LOGIC_0) : put(db, 'b');
        for (int delta = 0; delta < 3; ++delta) pass({});
      }
      pass(1us);
    }
  });
  EXPECT_EQ(text_of(lcd, 3), "aa ");
  EXPECT_THAT(rules(), ElementsAre("data-hold"));
  EXPECT_EQ(log.count(Rule::data_hold), 2U);
}

TEST_F(OnSignals, AnExternalClockSetsTheBusyTimeAndOneThatStopsIsAFinding) {
  sc_core::sc_vector<Wire> db("db", 8);
  Wire osc1("osc1", SC_LOGIC_0);
  lcd.db(db);
  lcd.osc1(osc1);
  const Thread clock("clock", [&] {
    for (int edge = 0; edge < 12500; ++edge) {  // 125 kHz for 50 ms.
      osc1 = to_logic(edge % 2 == 0);
      pass(4us);
    }
  });
  simulate([&] {
    pass(45ms);
    put(db, 0x0C);
    pulse();
    EXPECT_EQ(lcd.core().busy_until() - lcd.core().last_write().at, 37'000ns * 270 / 125);
    EXPECT_THAT(rules(), IsEmpty());
    pass(6ms);
    pulse();
    pass(10ms);
    pulse();
  });
  EXPECT_THAT(rules(), ElementsAre("operating-range", "busy"));
}

TEST_F(OnSignals, TraceShowsThePinsAndTheRegisters) {
  sc_core::sc_vector<Wire> db("db", 8);
  lcd.db(db);
  const std::string path = testing::TempDir() + "lcdvp-trace-" + std::to_string(std::random_device()());
  sc_core::sc_trace_file* file = sc_core::sc_create_vcd_trace_file(path.c_str());
  lcd.trace(file);
  simulate([&] {
    pass(50ms);
    put(db, 0xC5);
    pulse();
    pass(1ms);
  });
  sc_core::sc_close_vcd_trace_file(file);
  std::string vcd;
  std::getline(std::ifstream(path + ".vcd"), vcd, '\0');
  std::filesystem::remove(path + ".vcd");
  for (const char* part : {" rs ", " busy ", " address_counter ", "b1000101 ", "#50039000000"}) {
    EXPECT_THAT(vcd, HasSubstr(part));
  }
}

TEST(Unbound, AChipWithNothingBoundElaboratesAndCostsNoEvents) {
  const NT7066U a("a");
  const ST7066U b("b");
  const NT7070B c("c");
  const NJU6466 d("d");
  sc_core::sc_start();
  EXPECT_EQ(sc_core::sc_time_stamp(), sc_core::SC_ZERO_TIME);
  EXPECT_FALSE(sc_core::sc_pending_activity());
}

TEST(Mixed, PinsAndSocketShareOneChipAndOneBusyFlag) {
  FindingLog log;
  ST7066U lcd("lcd");
  lcd.set_sink(log);
  SignalLink link("link", lcd);
  Initiator cpu("cpu");
  cpu.socket.bind(lcd.socket);
  simulate([&] {
    BusMaster host(link);
    host.begin();
    host.wait(50ms);
    host.data('p');
    pass(100us);
    cpu.write(1, "s");
    host.wait(101us);
    EXPECT_EQ(host.read(Register::instruction), 0x82);
    EXPECT_THAT(rules_in(log), IsEmpty());
    host.poll();
    host.data('p');
    cpu.synchronise();
    cpu.write(1, "x");
  });
  EXPECT_EQ(text_of(lcd, 4), "psp ");
  EXPECT_THAT(rules_in(log), ElementsAre("busy"));
}

/// A host with bool control pins, which writes 'k' and reads the address back.
struct Adapters : testing::Test {
  Adapters() {
    lcd.set_sink(log);
    for (std::size_t line = 0; line < 3; ++line) {
      adapters[line].in(controls[line]);
      lcd.connections()[line].port->bind(adapters[line].out);
    }
  }

  void talk(bool four_bit, const std::function<void(std::optional<unsigned>)>& drive,
            const std::function<unsigned()>& look) {
    const auto strobe = [&](bool rs, std::optional<unsigned> value) {
      controls[0] = rs;
      controls[1] = !value;
      drive(value);
      pass(1us);
      controls[2] = true;
      pass(1us);
      const unsigned seen = look();
      controls[2] = false;
      pass(100us);
      return seen;
    };
    simulate([&] {
      pass(50ms);
      if (four_bit) strobe(false, 2);
      for (unsigned count = 1; count <= 2; ++count) {
        if (four_bit) strobe(true, 'k' >> 4);
        strobe(true, four_bit ? 'k' & 15 : 'k');
        if (four_bit) strobe(false, std::nullopt);
        EXPECT_EQ(strobe(false, std::nullopt), count);
      }
    });
    EXPECT_EQ(text_of(lcd, 3), "kk ");
    EXPECT_THAT(rules_in(log), IsEmpty());
  }

  template <class Word, int kWidth>
  void talk_by_word() {
    WordAdapter<Word, kWidth> adapter("adapter");
    sc_core::sc_signal<Word> out;
    sc_core::sc_signal<Word> in;
    sc_core::sc_signal<bool> drives;
    adapter.from_host(out);
    adapter.to_host(in);
    adapter.host_drives(drives);
    lcd.db(adapter.db);
    const auto drive = [&](std::optional<unsigned> value) {
      out = Word(value.value_or(0));
      drives = value.has_value();
    };
    talk(kWidth == 4, drive, [&] { return sc_dt::sc_bv<kWidth>(in.read()).to_uint(); });
  }

  FindingLog log;
  NT7070B lcd{"lcd"};
  sc_core::sc_vector<BoolAdapter> adapters{"adapters", 3};
  sc_core::sc_vector<sc_core::sc_signal<bool>> controls{"controls", 3};
};

TEST_F(Adapters, JoinAnIntegerBus) { talk_by_word<unsigned, 8>(); }
TEST_F(Adapters, JoinAFourBitWord) { talk_by_word<sc_dt::sc_uint<4>, 4>(); }

TEST_F(Adapters, JoinAResolvedVector) {
  VectorAdapter adapter("adapter");
  sc_core::sc_signal_rv<8> bus("bus");
  adapter.bus(bus);
  lcd.db(adapter.db);
  const auto drive = [&](std::optional<unsigned> value) {
    bus = value ? sc_dt::sc_lv<8>(*value) : sc_dt::sc_lv<8>(SC_LOGIC_Z);
  };
  talk(false, drive, [&] { return bus.read().to_uint(); });
}

}  // namespace
}  // namespace lcdvp::test
