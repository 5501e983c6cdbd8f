// The graphic modules, and what all boards share: idling and tracing.
#include "lcdvp/boards/graphic_board.h"

#include <deque>
#include <fstream>

#include "drive/bench.h"
#include "lcdvp/boards/character_board.h"
#include "lcdvp/kit/bus_master.h"
#include "lcdvp/kit/signal_link.h"

namespace lcdvp::bench {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr PinMask kSelects = pin::kCs1 | pin::kCs2 | pin::kCs3 | pin::kCs4;

GraphicBoardConfig config_of(const char* panel, Scan scan = Scan::lazy, Select select = Select::high) {
  GraphicBoardConfig config;
  config.panel = Panel::parse(panel);
  config.scan = scan;
  config.select = select;
  return config;
}

struct Module {
  GraphicBoard board;
  FindingLog log;

  explicit Module(const GraphicBoardConfig& config) : board(sc_core::sc_gen_unique_name("board"), config) {
    board.set_sink(log);
  }
};

/// A module with a host on its signals, for use in a thread.
struct Hosted : Module {
  SignalLink link{sc_core::sc_gen_unique_name("link"), board};
  BusMaster host{link};

  explicit Hosted(const GraphicBoardConfig& config) : Module(config) { host.timing.rest = 15us; }

  /// Bit 0 of `levels` is cs1.
  void select(PinMask levels) { host.set(kSelects, levels * pin::kCs1); }
  void clear() {
    host.command(0x3F);
    for (int page = 0; page < 8; ++page) {
      host.command(0xB8 + page);
      for (int column = 0; column < 64; ++column) host.data(0);
    }
  }
};

std::vector<std::pair<int, int>> lit_dots(const Picture& picture) {
  std::vector<std::pair<int, int>> dots;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      if (picture.lit(x, y)) dots.emplace_back(x, y);
    }
  }
  return dots;
}

struct SelectCase {
  const char* name;
  const char* panel;
  Select select;
  std::vector<PinMask> chips;
  PinMask none;
};

class Selects : public testing::TestWithParam<std::tuple<SelectCase, Scan>> {};

TEST_P(Selects, ReachTheChipsFromLeftToRight) {
  const SelectCase& wiring = std::get<0>(GetParam());
  Hosted module(config_of(wiring.panel, std::get<1>(GetParam()), wiring.select));
  const int across = module.board.panel().columns / 64;
  std::vector<std::pair<int, int>> expected;
  run([&] {
    for (int chip = 0; chip < static_cast<int>(wiring.chips.size()); ++chip) {
      module.select(wiring.chips[chip]);
      module.clear();
      module.host.command(0xB9);
      module.host.command(0x45 + chip);
      module.host.data(1 << chip);
      EXPECT_EQ(module.host.read(Register::instruction), 0);
      expected.emplace_back(chip % across * 64 + 5 + chip, chip / across * 64 + 8 + chip);
    }
    EXPECT_THAT(rules(module.log), IsEmpty());
    module.select(wiring.none);
    module.host.data(0xFF);
    pass(module.board.settling_time() + 1us);
  });
  module.board.finish();
  EXPECT_EQ(lit_dots(module.board.picture()), expected);
  EXPECT_THAT(module.board.picture().text, IsEmpty());
  EXPECT_THAT(rules(module.log), ElementsAre("no-select"));
}

INSTANTIATE_TEST_SUITE_P(
    Graphic, Selects,
    testing::Combine(testing::Values(SelectCase{"128x64_high", "128x64", Select::high, {1, 2}, 0},
                                     SelectCase{"128x64_low", "128x64", Select::low, {2, 1}, 3},
                                     SelectCase{"192x64_low", "192x64", Select::low, {6, 5, 3}, 7},
                                     SelectCase{"192x64_coded", "192x64", Select::coded, {0, 1, 2}, 3},
                                     SelectCase{"128x128_high", "128x128", Select::high, {1, 2, 4, 8}, 0}),
                     testing::Values(Scan::lazy, Scan::pins)),
    [](const auto& test) {
      return std::get<0>(test.param).name + std::string(std::get<1>(test.param) == Scan::pins ? "_pins" : "_lazy");
    });

TEST(GraphicBoard, WriteToBothChipsIsOneTransferButAReadIsMultiSelect) {
  Hosted module(config_of("128x64"));
  run([&] {
    module.select(3);
    module.clear();
    EXPECT_EQ(module.board.transfers(), 1U + 8 + 512);
    EXPECT_THAT(module.board.blank_reason(), HasSubstr("only zeros"));
    module.host.timing.high = 400ns;
    module.host.command(0xC0);
    module.host.timing.high = 1us;
    module.host.read(Register::instruction);
  });
  module.board.finish();
  EXPECT_THAT(rules(module.log), ElementsAre("e-width", "multi-select"));
  EXPECT_EQ(module.log.count(Severity::error), 2U);
}

/// Drives DB through ports, as a CPU module does.
struct PortHost : sc_core::sc_module {
  sc_core::sc_signal<sc_dt::sc_logic> rs{"rs", sc_dt::SC_LOGIC_0}, rw{"rw", sc_dt::SC_LOGIC_0};
  sc_core::sc_signal<sc_dt::sc_logic> e{"e", sc_dt::SC_LOGIC_0}, select{"select", sc_dt::SC_LOGIC_1};
  sc_core::sc_vector<sc_core::sc_inout<sc_dt::sc_logic>> db{"db", 8};

  template <class Wires>
  PortHost(const sc_core::sc_module_name& name, GraphicBoard& board, Wires& wires) : sc_module(name) {
    db(wires);
    board.db(wires);
    board.rs(rs);
    board.rw(rw);
    board.e(e);
    board.cs1(select);
    board.cs2(select);
  }

  /// `lines` is DB7..0, and Z for a read. Returns what they showed.
  std::string strobe(Register target, std::string lines) {
    rs.write(to_logic(target == Register::data));
    rw.write(to_logic(lines[0] == 'Z'));
    for (int line = 0; line < 8; ++line) db[line].write(sc_dt::sc_logic(lines[7 - line]));
    wait(1, sc_core::SC_US);
    e.write(sc_dt::SC_LOGIC_1);
    wait(1, sc_core::SC_US);
    for (int line = 0; line < 8; ++line) lines[7 - line] = db[line].read().to_char();
    e.write(sc_dt::SC_LOGIC_0);
    wait(20, sc_core::SC_US);
    return lines;
  }
};

TEST(GraphicBoard, TakesWritesFromAHostsPortsOnPlainSignals) {
  Module module(config_of("128x64"));
  sc_core::sc_vector<sc_core::sc_signal<sc_dt::sc_logic>> wires("wires", 8);
  PortHost host("host", module.board, wires);
  sc_core::sc_spawn([&] { host.strobe(Register::instruction, "11000101"); });
  sc_core::sc_start();
  EXPECT_EQ(module.board.transfers(), 1U);
  for (int chip = 0; chip < 2; ++chip) EXPECT_EQ(module.board.bus().core(chip).last_write().value, 0xC5);
  EXPECT_THAT(rules(module.log), IsEmpty());
}

template <class Wire>
void read_both_chips() {
  Module module(config_of("128x64"));
  sc_core::sc_vector<Wire> wires("wires", 8);
  PortHost host("host", module.board, wires);
  std::uint8_t left = 0xA5;
  std::uint8_t right = 0xAF;
  module.board.bus().core(0).access_ram(0, left, true);
  module.board.bus().core(1).access_ram(0, right, true);
  std::string seen;
  sc_core::sc_spawn([&] {
    for (int read = 0; read < 2; ++read) seen = host.strobe(Register::data, "ZZZZZZZZ");
  });
  sc_core::sc_start();
  EXPECT_EQ(seen, "1010X1X1");
  EXPECT_EQ(module.board.transfers(), 2U);
  EXPECT_THAT(rules(module.log), ElementsAre("multi-select"));
}

TEST(GraphicBoard, TwoAnswersOnResolvedSignalsAreNotBlamedOnTheHost) { read_both_chips<sc_core::sc_signal_resolved>(); }

TEST(GraphicBoard, TwoAnswersOnSignalsWithManyWritersDoNotStopTheKernel) {
  read_both_chips<sc_core::sc_signal<sc_dt::sc_logic, sc_core::SC_MANY_WRITERS>>();
}

TEST(GraphicBoard, StartLineScrollsOneChipAndAdcLowMirrorsEach) {
  GraphicBoardConfig config = config_of("128x64");
  config.adc = false;
  Hosted module(config);
  run([&] {
    module.select(3);
    module.clear();
    module.host.command(0xB8);
    module.host.data(0x04);
    module.select(2);
    module.host.command(0xC3);
  });
  EXPECT_THAT(lit_dots(module.board.picture()), ElementsAre(std::pair(63, 2), std::pair(127, 63)));
}

TEST(GraphicBoard, NotesSayWhichChipIsOffAndWhatWasNeverWritten) {
  Hosted module(config_of("128x64"));
  run([&] {
    module.select(1);
    module.host.command(0x3F);
    module.host.data(1);
  });
  module.board.finish();
  EXPECT_EQ(message(module.log, Rule::display_off), "chip 2: never selected");
  EXPECT_THAT(message(module.log, Rule::unwritten_ram), HasSubstr("511 bytes"));
}

TEST(GraphicBoard, BlankGlassIsBlamedOnRstbWhileItIsLow) {
  Hosted module(config_of("128x64"));
  run([&] {
    module.select(3);
    module.host.command(0x3F);
    module.host.set(pin::kRstb, 0);
    pass(1us);
  });
  EXPECT_EQ(module.board.blank_reason(), "every chip: RSTB is still low");
}

TEST(GraphicBoard, ImpossibleOnesAreRefusedWithTheReason) {
  const auto refused = [](const char* reason) {
    return testing::ThrowsMessage<std::invalid_argument>(HasSubstr(reason));
  };
  EXPECT_THAT([] { const Module module(config_of("16x2")); }, refused("no character generator"));
  EXPECT_THAT([] { const Module module(config_of("128x64", Scan::lazy, Select::coded)); }, refused("192x64"));
}

TEST(GraphicBoard, VlcdIs8To17VoltsAndTheOscillatorAtMost600Kilohertz) {
  const std::vector<std::tuple<double, double, unsigned>> cases{
      {7.99, 430, 1}, {8, 430, 0}, {17, 430, 0}, {17.01, 430, 1}, {9, 600, 0}, {9, 601, 1}, {9, 100, 0}, {9, 99, 1}};
  std::deque<Module> modules;
  for (const auto& [volts, fosc, findings] : cases) {
    for (const Scan scan : {Scan::lazy, Scan::pins}) {
      GraphicBoardConfig config = config_of("128x64", scan);
      config.vlcd = Voltage{volts};
      config.chip.fosc = kilohertz(fosc);
      modules.emplace_back(config);
    }
  }
  pass(1ms);
  for (std::size_t n = 0; n < modules.size(); ++n) {
    EXPECT_EQ(modules[n].log.count(Rule::operating_range), std::get<2>(cases[n / 2])) << n;
  }
}

class GraphicPictures : public testing::TestWithParam<std::tuple<const char*, bool>> {};

TEST_P(GraphicPictures, AreEqualForRandomRamAndStartLines) {
  GraphicBoardConfig config = config_of(std::get<0>(GetParam()));
  config.adc = std::get<1>(GetParam());
  Module lazy(config);
  config.scan = Scan::pins;
  Module pins(config);
  std::mt19937 random(config.panel.columns + config.panel.rows + (config.adc ? 1 : 0));
  for (int round = 0; round < 4; ++round) {
    for (int chip = 0; chip < config.panel.controllers(); ++chip) {
      for (std::size_t address = 0; address < 512; ++address) {
        auto value = static_cast<std::uint8_t>(random());
        for (Module* module : {&lazy, &pins}) module->board.bus().core(chip).access_ram(address, value, true);
      }
      for (const int code : {0xC0 + static_cast<int>(random() % 64), chip == round ? 0x3E : 0x3F}) {
        for (Module* module : {&lazy, &pins}) send(module->board, chip, Register::instruction, code);
      }
    }
    pass(pins.board.settling_time());
    ASSERT_FALSE(lazy.board.picture().blank());
    ASSERT_EQ(pins.board.picture().pixels, lazy.board.picture().pixels) << "round " << round;
  }
  EXPECT_THAT(rules(pins.log), IsEmpty());

  // The RMS of a passive matrix, at 1/64 duty and 1/9 bias or at 1/128 and 1/12.
  const auto [on, off] = config.panel.rows == 64 ? std::pair(0.16667, 0.14699) : std::pair(0.12125, 0.11098);
  const Picture picture = pins.board.picture();
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      ASSERT_NEAR(pins.board.rms(x, y).volts / pins.board.vlcd().volts, picture.lit(x, y) ? on : off, 2e-5);
      ASSERT_NEAR(pins.board.dc(x, y).volts, 0, 1e-6);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Graphic, GraphicPictures,
                         testing::Combine(testing::Values("128x64", "192x64", "128x128"), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param) + std::string(std::get<1>(test.param) ? "" : "_mirrored");
                         });

TEST(Boards, MakeNoEventsWhileIdleAndLazy) {
  Hosted graphic(config_of("128x128"));
  CharacterBoard characters("characters");
  SignalLink link("link", characters);
  run([&] {
    graphic.select(1);
    graphic.host.command(0x3F);
    BusMaster host(link);
    host.wait(50ms);
    host.command(0x0D);
    host.poll();
    pass(1ms);
  });
  EXPECT_FALSE(sc_core::sc_pending_activity());
  EXPECT_TRUE(characters.picture().blank());
  pass(400ms);
  EXPECT_FALSE(characters.picture().blank()) << "the cursor blinks all the same";
}

/// How often each signal of a VCD file changes, by its innermost two names.
std::map<std::string, int> changes_in(const std::string& path) {
  std::ifstream file(path);
  std::map<std::string, std::string> names;
  std::map<std::string, int> changes;
  std::vector<std::string> scopes;
  for (std::string word, id, name; file >> word;) {
    if (word == "$scope" && file >> word >> name) {
      scopes.push_back(name);
    } else if (word == "$upscope") {
      scopes.pop_back();
    } else if (word == "$var" && file >> word >> word >> id >> name) {
      names[id] = scopes.back() + "." + name;
    } else if (const auto found = names.find(names.count(word) != 0 ? word : word.substr(1)); found != names.end()) {
      ++changes[found->second];
    }
  }
  return changes;
}

TEST(Boards, TraceTheirChipsPinsAndRegisters) {
  const std::string path = testing::TempDir() + "lcdvp_boards_" + std::to_string(getpid());
  Module graphic(config_of("128x64", Scan::pins));
  CharacterBoardConfig config;
  config.scan = Scan::pins;
  CharacterBoard characters("characters", config);
  sc_core::sc_trace_file* file = sc_core::sc_create_vcd_trace_file(path.c_str());
  graphic.board.trace(file);
  characters.trace(file);
  pass(1us);
  send(graphic.board, 1, Register::instruction, 0xC5);
  pass(4ms);
  sc_core::sc_close_vcd_trace_file(file);
  std::map<std::string, int> changes = changes_in(path + ".vcd");
  std::remove((path + ".vcd").c_str());
  for (const char* name : {"controller_0.clk1", "common_driver_0.c_1", "controller_0.cl2", "controller_0.com_0",
                           "driver_0.cl1", "state.start_line"}) {
    EXPECT_GT(changes[name], 2) << name;
  }
  EXPECT_EQ(changes.count("driver_0.y_39"), 1U);
}

}  // namespace
}  // namespace lcdvp::bench
