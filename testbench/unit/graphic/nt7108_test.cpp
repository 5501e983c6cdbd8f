// The NT7108's instructions and its MPU interface.
#include "lcdvp/graphic/nt7108.h"

#include "drive/bench.h"
#include "lcdvp/kit/bus_master.h"
#include "lcdvp/kit/signal_link.h"

namespace lcdvp::bench {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr PinMask kSelected = pin::kRstb | pin::kCs3;
constexpr PinMask kSelects = pin::kCs1 | pin::kCs2 | pin::kCs3;

/// The core behind its strobe decoder, without the kernel.
struct Rig {
  GraphicCore core;
  StrobeDecoder decoder{core};
  ChipBus bus;
  DirectLink link{bus};
  BusMaster host{link, kSelected};
  FindingLog log;

  explicit Rig(const GraphicConfig& config = {}) : core(config) {
    core.reporter().set_sink(&log);
    bus.attach(decoder);
    host.begin();
  }

  void command(std::initializer_list<std::uint8_t> codes) {
    for (const std::uint8_t code : codes) {
      host.poll();
      host.command(code);
    }
  }
  void write(std::initializer_list<std::uint8_t> bytes) {
    for (const std::uint8_t byte : bytes) {
      host.poll();
      host.data(byte);
    }
  }
  int read() {
    host.poll();
    return host.read(Register::data);
  }
  int status() { return host.read(Register::instruction); }
  const GraphicRegisters& registers() {
    bus.flush();
    return core.registers();
  }
  std::vector<std::string> finish() {
    decoder.finish(host.now() + 10ms);
    return rules(log);
  }
};

TEST(NT7108, StatusShowsBusyAndDisplayOff) {
  Rig rig;
  EXPECT_EQ(rig.status(), 0x20);
  rig.command({0x3F});
  EXPECT_EQ(rig.status(), 0x80);
  rig.host.wait(10us);
  EXPECT_EQ(rig.status(), 0x00);
  rig.command({0x3E});
  EXPECT_EQ(rig.status(), 0xA0);
  EXPECT_THAT(rig.finish(), IsEmpty());
}

TEST(NT7108, EveryCodeDoesWhatTheInstructionTableSays) {
  for (int code = 0; code < 256; ++code) {
    Rig rig;
    rig.command({0xBD, 0x55, 0xEA, static_cast<std::uint8_t>(code)});
    const bool is_y = code >= 0x40 && code <= 0x7F;
    const bool is_page = code >= 0xB8 && code <= 0xBF;
    EXPECT_EQ(rig.registers().y_address, is_y ? code - 0x40 : 0x15) << code;
    EXPECT_EQ(rig.registers().page, is_page ? code - 0xB8 : 5) << code;
    EXPECT_EQ(rig.registers().start_line, code >= 0xC0 ? code - 0xC0 : 0x2A) << code;
    EXPECT_EQ(rig.registers().display_on, code == 0x3F) << code;
    const bool defined = is_y || is_page || code >= 0xC0 || code == 0x3E || code == 0x3F;
    EXPECT_EQ(rig.log.count(Rule::init_sequence), defined ? 0U : 1U) << code;
  }
}

TEST(NT7108, YWrapsInsideItsPage) {
  Rig rig;
  rig.command({0xBA, 0x7F});
  rig.write({0x11, 0x22});
  EXPECT_EQ(rig.registers().ram[2 * 64 + 63], 0x11);
  EXPECT_EQ(rig.registers().ram[2 * 64], 0x22);
  EXPECT_EQ(rig.registers().page, 2);
  EXPECT_EQ(rig.registers().y_address, 1);
}

TEST(NT7108, ReadGivesTheOutputRegisterAndThenLoadsItAndStepsY) {
  Rig rig;
  rig.write({1, 2, 3, 4});
  rig.command({0x40});
  rig.read();
  EXPECT_EQ(rig.read(), 1);
  EXPECT_EQ(rig.read(), 2);
  EXPECT_EQ(rig.registers().y_address, 3);
  // Neither an address, a status read nor a write loads the register.
  rig.command({0x40});
  rig.write({9});
  EXPECT_EQ(rig.read(), 3);
  EXPECT_EQ(rig.read(), 2);
  EXPECT_THAT(rig.finish(), IsEmpty());
}

TEST(NT7108, DummyReadAloneIsStale) {
  Rig then_write;
  then_write.read();
  then_write.command({0x40});
  then_write.write({1});
  EXPECT_THAT(rules(then_write.log), ElementsAre("stale-read"));

  Rig then_nothing;
  then_nothing.read();
  EXPECT_THAT(then_nothing.finish(), ElementsAre("stale-read"));
}

TEST(NT7108, ARunMayEndAfterADummyReadOnlyIfTheHostHasMadeRealOnes) {
  for (const bool has_read_twice : {false, true}) {
    Rig rig;
    for (int read = 0; has_read_twice && read < 2; ++read) rig.read();
    rig.command({0x50});
    rig.read();
    rig.decoder.finish(rig.host.now());
    EXPECT_EQ(rig.log.count(Rule::stale_read), has_read_twice ? 0U : 1U);
  }
}

TEST(NT7108, ReadAfterAWriteIsADummyAgain) {
  Rig rig;
  rig.read();
  rig.read();
  rig.write({1});
  rig.read();
  EXPECT_THAT(rig.finish(), ElementsAre("stale-read"));
}

TEST(NT7108, CapturedReadsAreComparedOnlyWithWhatTheCaptureWrote) {
  Rig rig;
  Time at{};
  const auto mismatches_after = [&](Register target, std::uint8_t real) {
    rig.core.begin_read(at += 1ms, target);
    rig.core.end_read(at + 1us, Observation{real, 0xFF, true});
    return rig.log.count(Rule::read_mismatch);
  };
  EXPECT_EQ(mismatches_after(Register::instruction, 0x00), 0U);
  for (const int code : {0x3F, 0xB8, 0x40, 0x111, 0x122, 0x40}) {
    rig.core.write(at += 1ms, code > 0xFF ? Register::data : Register::instruction, code & 0xFF);
  }
  EXPECT_EQ(mismatches_after(Register::data, 0xEE), 0U);
  EXPECT_EQ(mismatches_after(Register::data, 0x11), 0U);
  EXPECT_EQ(mismatches_after(Register::data, 0x23), 1U);
  EXPECT_EQ(mismatches_after(Register::data, 0xEE), 1U);
  EXPECT_EQ(mismatches_after(Register::instruction, 0x00), 1U);
  EXPECT_EQ(mismatches_after(Register::instruction, 0x20), 2U);
}

TEST(NT7108, AddressMayBeSetAgainBetweenTheDummyReadAndTheRealOne) {
  Rig rig;
  rig.write({0x5A});
  rig.command({0x40});
  rig.read();
  rig.command({0x40});
  EXPECT_EQ(rig.read(), 0x5A);
  EXPECT_THAT(rig.finish(), IsEmpty());
}

TEST(NT7108, ResetClearsOnAndStartLineButKeepsAddressesAndRam) {
  Rig rig;
  rig.command({0x3F, 0xC7, 0xBB, 0x45});
  rig.write({0x77});
  rig.host.poll();
  rig.host.set(pin::kRstb, 0);
  EXPECT_EQ(rig.status(), 0x30);
  EXPECT_THAT(rules(rig.log), IsEmpty());
  rig.command({0x3F});
  rig.write({0x01});
  rig.read();
  rig.host.set(pin::kRstb, pin::kRstb);
  EXPECT_EQ(rig.status(), 0x20);
  EXPECT_EQ(rig.registers().start_line, 0);
  EXPECT_EQ(rig.registers().page, 3);
  EXPECT_EQ(rig.registers().y_address, 6);
  EXPECT_EQ(rig.registers().ram[3 * 64 + 5], 0x77);
  EXPECT_THAT(rig.finish(), ElementsAre("reset"));
  EXPECT_EQ(rig.log.count(Rule::reset), 3U);
}

TEST(NT7108, ResetPulseNeedsOneMicrosecond) {
  for (const Time width : {1000ns, 999ns}) {
    Rig rig;
    rig.host.wait(1us);
    rig.host.set(pin::kRstb, 0);
    rig.host.wait(width);
    rig.host.set(pin::kRstb, pin::kRstb);
    rig.finish();
    EXPECT_EQ(rig.log.count(Rule::reset), width < 1us ? 1U : 0U);
  }
}

TEST(NT7108, AnswersOnlyWithCs1bAndCs2bLowAndCs3High) {
  for (PinMask levels = 0; levels < 8; ++levels) {
    Rig rig;
    rig.host.set(kSelects, levels * pin::kCs1);
    rig.host.command(0xC9);
    EXPECT_EQ(rig.registers().start_line, levels == 4 ? 9 : 0) << levels;
    EXPECT_EQ(rig.status(), levels == 4 ? 0xA0 : 0) << levels;
  }
}

TEST(NT7108, NoPinHasAPullUp) {
  Rig rig;
  rig.host.nibble(4);
  EXPECT_THAT(rig.finish(), ElementsAre("floating"));
  EXPECT_THAT(message(rig.log, Rule::floating), HasSubstr("DB0, DB1, DB2, DB3"));
}

std::vector<std::string> write_twice(Time apart, const GraphicConfig& config, int expected_y) {
  Rig rig(config);
  rig.core.write(1ms, Register::data, 1);
  rig.core.write(1ms + apart, Register::data, 2);
  EXPECT_EQ(rig.registers().y_address, expected_y);
  return rules(rig.log);
}

// At 430 kHz a period of CLK1 is 4651.2 ns.
TEST(NT7108, IsBusyForTwoPeriodsOfClk1AndSafeAfterThree) {
  EXPECT_THAT(write_twice(9302ns, {}, 1), ElementsAre("busy"));
  EXPECT_THAT(write_twice(9303ns, {}, 2), ElementsAre("busy-margin"));
  EXPECT_THAT(write_twice(13953ns, {}, 2), ElementsAre("busy-margin"));
  EXPECT_THAT(write_twice(13954ns, {}, 2), IsEmpty());
}

TEST(NT7108, WithAFastClockTheMarginIsTheSlowestOscillators) {
  GraphicConfig config;
  config.fosc = kilohertz(585);
  EXPECT_THAT(write_twice(12698ns, config, 2), ElementsAre("busy-margin"));
  EXPECT_THAT(write_twice(12699ns, config, 2), IsEmpty());
}

TEST(NT7108, BusyPeriodsAreAParameterFromOneToThree) {
  GraphicConfig config;
  config.busy_periods = 1;
  EXPECT_THAT(write_twice(4651ns, config, 1), ElementsAre("busy"));
  EXPECT_THAT(write_twice(4652ns, config, 2), ElementsAre("busy-margin"));
  config.busy_periods = 3.1;
  EXPECT_THROW(GraphicCore{config}, std::invalid_argument);
}

TEST(NT7108, DataReadMakesItBusyAndIsDroppedWhileBusy) {
  Rig rig;
  rig.read();
  rig.host.read(Register::data);
  EXPECT_EQ(rig.registers().y_address, 1);
  EXPECT_EQ(rig.log.count(Rule::busy), 1U);
}

TEST(NT7108, SupplyIs2V7To5V5) {
  for (const auto& [volts, findings] : {std::pair{2.69, 1U}, {2.7, 0U}, {5.5, 0U}, {5.51, 1U}}) {
    Rig rig({Voltage{volts}});
    rig.core.check_conditions();
    EXPECT_EQ(rig.log.count(Rule::operating_range), findings) << volts;
  }
}

/// In ns.
struct Shape {
  int high = 600, low = 600, setup = 200, hold = 50, data_setup = 300, data_hold = 50, sample = 400;
};

/// The findings of a status read and then a data access, as "rule symbol".
std::vector<std::string> findings_of(const Shape& shape, bool read, const GraphicProfile& chip = kNT7108) {
  const int first = 10000;
  const int rise = first + shape.high + shape.low;
  const int fall = rise + shape.high;
  const auto level = [](PinMask mask, PinMask high) { return std::pair(mask, Pins{high, mask}); };
  std::multimap<int, std::pair<PinMask, Pins>> changes{
      {1000, level(pin::kRw, pin::kRw)},
      {first, level(pin::kE, pin::kE)},
      {first + shape.high, level(pin::kE, 0)},
      {rise - shape.setup, level(pin::kRs | pin::kRw, read ? pin::kRs | pin::kRw : pin::kRs)},
      {rise, level(pin::kE, pin::kE)},
      {fall, level(pin::kE, 0)},
      {fall + shape.hold, level(pin::kRs, 0)}};
  if (read) {
    changes.insert({rise + shape.sample, {}});
  } else {
    changes.insert({fall - shape.data_setup, level(pin::kDb, 0x5A)});
    changes.insert({fall + shape.data_hold, level(pin::kDb, 0xA5)});
  }
  GraphicConfig config;
  config.profile = &chip;
  Rig rig(config);
  Pins pins{kSelected, kSelects | pin::kRstb | pin::kRs | pin::kRw | pin::kE};
  for (const auto& [at, change] : changes) {
    pins = pins.with(change.first, change.second);
    change.first != 0 ? rig.bus.apply(at * 1ns, pins) : void(rig.bus.sample(at * 1ns, pin::kDb));
  }
  rig.decoder.finish(20us);
  std::vector<std::string> found;
  for (const auto& entry : rig.log.entries()) {
    if (entry.first.rule == Rule::stale_read) continue;  // The one data read is a dummy.
    found.push_back(info(entry.first.rule).name + (" " + std::string(entry.first.symbol)));
  }
  return found;
}

void expect_limit(int Shape::*time, int least, const char* finding, bool read, Shape shape = {}) {
  for (const GraphicProfile* chip : kGraphicProfiles) {
    shape.*time = least;
    EXPECT_THAT(findings_of(shape, read, *chip), IsEmpty()) << finding;
    shape.*time = least - 1;
    const bool has_own_symbol = chip == &kKS0108B && time == &Shape::data_setup;
    EXPECT_THAT(findings_of(shape, read, *chip), ElementsAre(has_own_symbol ? "data-setup tSU" : finding));
  }
}

TEST(NT7108, EachBusLimitHoldsToTheNanosecond) {
  for (const bool read : {false, true}) {
    expect_limit(&Shape::low, 1000 - 500, "e-cycle tC", read, {500});
    expect_limit(&Shape::high, 450, "e-width tWH", read);
    expect_limit(&Shape::low, 450, "e-width tWL", read);
    expect_limit(&Shape::setup, 140, "address-setup tASU", read);
    expect_limit(&Shape::hold, 10, "address-hold tAH", read);
  }
  expect_limit(&Shape::data_setup, 200, "data-setup tDSU", false);
  expect_limit(&Shape::data_hold, 10, "data-hold tDHW", false);
  expect_limit(&Shape::sample, 320, "read-window tD", true);
}

TEST(NT7108, ChipSelectsHaveTheAddressSetupTime) {
  for (const Time setup : {140ns, 139ns}) {
    Rig rig;
    rig.status();
    rig.host.set(pin::kCs3, 0);
    rig.host.wait(1us);
    rig.host.set(pin::kCs3, pin::kCs3);
    rig.host.timing.address_setup = setup;
    rig.status();
    EXPECT_EQ(rig.log.count(Rule::address_setup), setup < 140ns ? 1U : 0U);
  }
}

TEST(NT7108, DrivesDbFrom320NanosecondsAfterTheRiseTo20AfterTheFall) {
  NT7108 chip("chip");
  Wire rs{"rs", sc_dt::SC_LOGIC_0}, rw{"rw", sc_dt::SC_LOGIC_1}, e{"e", sc_dt::SC_LOGIC_0};
  LogicProbe db5;
  chip.rs(rs);
  chip.rw(rw);
  chip.e(e);
  chip.db[5](db5);
  for (const bool high : {true, false}) {
    pass(1us);
    e.write(to_logic(high));
  }
  pass(1us);
  EXPECT_THAT(db5.times(sc_dt::SC_LOGIC_1), ElementsAre(1320ns));
  EXPECT_THAT(db5.times(sc_dt::SC_LOGIC_Z, 1us), ElementsAre(2020ns));
}

/// Changes one pin at a time to 0, 1, X or Z, with E and the data moving most.
Time scramble(Link& link, int changes) {
  std::mt19937 random(7108);
  Pins pins;
  Time at{};
  for (int change = 0; change < changes; ++change) {
    const auto bits = static_cast<std::uint32_t>(random());
    const PinMask pin = bits % 4 == 0 ? pin::kE : pin::bit((bits >> 2 & 0xFF) % 17);
    const unsigned kind = bits >> 10 & 15;
    const bool rests = (pin & (kSelects | pin::kRstb)) != 0 && kind > 4;
    const PinMask high = rests ? kSelected : (kind % 2) * pin;
    pins = pins.with(pin, kind == 0 ? Pins{} : Pins{high, pin, kind == 1 ? pin : 0});
    at += (bits >> 14 & 3) == 0 ? 0ns : (bits >> 20) * 1ns;
    link.drive(at, pins, 0);
    if ((bits >> 16 & 15) == 0) link.sample(at, pin::kDb, 0);
  }
  return at;
}

void expect_recovery(Link& link, Time at, const FindingLog& log) {
  BusMaster host(link, pin::kCs3);
  host.wait(at + 1us);
  host.begin();
  host.wait(20us);
  host.set(pin::kRstb, pin::kRstb);
  EXPECT_EQ(host.read(Register::instruction), 0x20);
  const std::uint64_t errors = log.count(Severity::error);
  EXPECT_GT(errors, 1000U);
  for (const int code : {0x3F, 0xBC, 0x49, 0x1C3, 0x49}) {
    host.write(code > 0xFF ? Register::data : Register::instruction, code & 0xFF);
    EXPECT_TRUE(host.poll());
  }
  host.read(Register::data);
  host.poll();
  EXPECT_EQ(host.read(Register::data), 0xC3);
  EXPECT_EQ(log.count(Severity::error), errors);
}

TEST(NT7108, RstbRecoversItFromTenMillionRandomPinChanges) {
  Rig rig;
  const Time end = scramble(rig.link, 10'000'000);
  EXPECT_GT(rig.core.transfers(), 10'000U);
  expect_recovery(rig.link, end, rig.log);
}

TEST(NT7108, RstbRecoversItFromRandomSignalsOnTheBusAndTheClocks) {
  NT7108 chip("chip");
  FindingLog log;
  chip.set_sink(log);
  SignalLink link("link", chip);
  sc_core::sc_vector<Wire> clocks("clock", 6);
  sc_core::sc_vector<Volts> outputs("s", 64);
  const std::array inputs{&chip.clk1, &chip.clk2, &chip.cl, &chip.frm, &chip.m, &chip.adc};
  for (std::size_t line = 0; line < inputs.size(); ++line) inputs[line]->bind(clocks[line]);
  chip.s(outputs);
  bool scrambling = true;
  sc_core::sc_spawn([&] {
    std::mt19937 random(7107);
    while (scrambling) {
      Wire& wire = clocks[random() % 6];
      wire.write(sc_dt::sc_logic("01XZ"[random() % 4]));
      pass(random() % 3000 * 1ns);
    }
    for (bool high = false;; pass(2us)) clocks[0].write(to_logic(high = !high));
  });
  run([&] {
    const Time end = scramble(link, 100'000);
    scrambling = false;
    expect_recovery(link, end + 1ms, log);
  });
}

}  // namespace
}  // namespace lcdvp::bench
