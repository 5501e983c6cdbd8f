// Every limit of every character chip, at both supplies, just inside and just outside. The figures are typed from the
// datasheets' tables.
#include <functional>

#include "lcdvp/boards/character_display.h"
#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Time kTick{1};
constexpr int kNone = -1;

struct Sheet {
  const char* name;
  const CharacterProfile* profile;
  double volts;
  int cycle, write_high, read_high, low, address_setup, address_hold, data_setup, data_hold, delay, read_hold;  // ns
  int reset_ms;
  int nop, clear, shift, instruction, write, read;  // us
  double reference, slowest, fastest_clock;         // kHz
  double least_volts, most_volts, most_vlcd, typical;
};

// clang-format off
constexpr Sheet kSheets[]{
  {"NT7066U_5V", &kNT7066U, 5,  500, 230, 230,   230, 40, 10,  60, 10, 120,  5, 30,  0, 1520, 37, 37, 43, 43, 270, 190, 350, 4.5, 5.5, 10, 270},
  {"NT7066U_3V", &kNT7066U, 3, 1000, 450, 450,   450, 60, 20, 195, 10, 360,  5, 30,  0, 1520, 37, 37, 43, 43, 270, 190, 350, 2.7, 4.49, 10, 270},
  {"ST7066U_5V", &kST7066U, 5, 1200, 140, 140, kNone,  0, 10,  40, 10, 100, 10, 40,  0, 1520, 37, 37, 37, 37, 270, 190, 410, 4.5, 5.5, 10, 270},
  {"ST7066U_3V", &kST7066U, 3, 1200, 460, 480, kNone,  0, 10,  80, 10, 320, 10, 40,  0, 1520, 37, 37, 37, 37, 270, 190, 410, 2.7, 4.49, 10, 270},
  {"NT7070B_5V", &kNT7070B, 5,  500, 220, 220,   220, 40, 10,  60, 10, 240, 20, 20,  0, 1530, 39, 39, 43, 43, 270, 190, 350, 4.5, 5.5, 10, 270},
  {"NT7070B_3V", &kNT7070B, 3, 1000, 400, 400,   400, 60, 20, 140, 10, 480,  5, 30,  0, 1530, 39, 39, 43, 43, 270, 190, 350, 2.7, 4.49, 10, 270},
  {"NJU6466_5V", &kNJU6466, 5,  500, 220, 220, kNone, 40, 10,  60, 10, 120, 20, 10, 40, 1640, 60, 40, 40, 60, 250, 190, 350, 4.5, 5.5, 13.5, 250},
  {"NJU6466_3V", &kNJU6466, 3, 1800, 500, 500, kNone, 70, 50, 140, 60, 600, 20, 10, 40, 1640, 60, 40, 40, 60, 250, 160, 350, 2.4, 3.6, 12, 240},
  {"HD44780U_5V", &kHD44780U, 5,  500, 230, 230, kNone, 40, 10,  80, 10, 160, 5, 10, 0, 1520, 37, 37, 37, 37, 270, 190, 350, 4.5, 5.5, 11, 270},
  {"HD44780U_3V", &kHD44780U, 3, 1000, 450, 450, kNone, 60, 20, 195, 10, 360, 5, 40, 0, 1520, 37, 37, 37, 37, 270, 190, 350, 2.7, 4.49, 11, 270},
  {"KS0066U_5V",  &kKS0066U,  5,  500, 230, 230,   230, 40, 10,  80, 10, 120, 5, 30, 0, 1530, 39, 39, 43, 43, 270, 190, 410, 4.5, 5.5, 13, 270},
  {"KS0066U_3V",  &kKS0066U,  3, 1000, 450, 450,   450, 60, 20, 195, 10, 360, 5, 30, 0, 1530, 39, 39, 43, 43, 270, 190, 410, 2.7, 4.49, 13, 270},
  {"SPLC780D_5V", &kSPLC780D, 5,  500, 230, 230, kNone, 40, 10,  80, 10, 120, 5, 15, 0, 1520, 38, 38, 38, 38, 270, 190, 350, 4.5, 5.5, 11, 270},
  {"SPLC780D_3V", &kSPLC780D, 3, 1000, 450, 450, kNone, 60, 20, 195, 10, 360, 5, 40, 0, 1520, 38, 38, 38, 38, 270, 190, 350, 2.7, 4.49, 9, 270},
};
// clang-format on

Time ns(int count) { return std::chrono::nanoseconds(count); }
Time us(int count) { return std::chrono::microseconds(count); }

class Limits : public testing::TestWithParam<Sheet> {
 protected:
  using Script = std::function<void(CharacterRig&, Time)>;

  /// Runs `script` with the limit itself, which must be clean, and with one picosecond less, which must break `rule`
  /// and nothing else. The chip is on 4 bits, so that two strobes can follow each other with no busy time between.
  void expect_limit(const char* rule, int limit_ns, const Script& script) {
    const Time limit = ns(limit_ns);
    for (const Time given : {limit, limit - kTick}) {
      CharacterRig rig(*sheet.profile, at_volts(sheet.volts));
      rig.start_four_bit();
      script(rig, given);
      if (given == limit) {
        EXPECT_THAT(rig.rules(), IsEmpty());
        continue;
      }
      ASSERT_THAT(rig.rules(), ElementsAre(rule));
      const Finding& finding = rig.log.entries()[0].first;
      EXPECT_EQ(finding.measured, given);
      EXPECT_EQ(finding.limit, limit);
      EXPECT_THAT(finding.message, testing::AllOf(HasSubstr(sheet.profile->name), HasSubstr(finding.symbol)));
    }
  }

  /// A pulse of E and the time after it.
  static void pulse(CharacterRig& rig, Time high, Time low = 2us) {
    rig.raise(pin::kE, high);
    rig.lower(pin::kE, low);
  }

  /// Each operation, with its time at the reference oscillator in us.
  [[nodiscard]] std::vector<std::pair<std::function<void(CharacterRig&)>, int>> operations() const {
    const auto command = [](int code) { return [code](CharacterRig& rig) { rig.host.command(code); }; };
    return {{command(0x00), sheet.nop},
            {command(0x01), sheet.clear},
            {command(0x02), sheet.clear},
            {command(0x06), sheet.instruction},
            {command(0x0C), sheet.instruction},
            {command(0x14), sheet.shift},
            {command(0x18), sheet.shift},
            {command(0x38), sheet.instruction},
            {command(0x40), sheet.instruction},
            {command(0x80), sheet.instruction},
            {[](CharacterRig& rig) { rig.host.data('a'); }, sheet.write},
            {[](CharacterRig& rig) { rig.host.read(Register::data); }, sheet.read}};
  }

  /// The rules broken when the fall of E of a write comes `gap` after that of an operation.
  Names after(const std::function<void(CharacterRig&)>& operation, Time gap, double fosc) {
    CharacterConfig config = at_volts(sheet.volts);
    config.fosc = kilohertz(fosc);
    config.rom = blank_rom_;
    CharacterRig rig(*sheet.profile, config);
    operation(rig);
    rig.host.wait(gap - kStrobe);
    rig.host.command(0x0F);
    Names rules = rig.rules();
    EXPECT_EQ(rig.registers().mode.blink_on, rules != Names{"busy"}) << "a write is dropped if and only if it is early";
    return rules;
  }

  static constexpr Time kStrobe = 2us;  // BusMaster's, from fall to fall.
  const Sheet& sheet = GetParam();

 private:
  std::shared_ptr<CharacterRom> blank_rom_ = std::make_shared<CharacterRom>();
};

INSTANTIATE_TEST_SUITE_P(, Limits, testing::ValuesIn(kSheets), [](const auto& test) { return test.param.name; });

TEST_P(Limits, ECycle) {
  for (const PinMask rw : {PinMask{}, pin::kRw}) {
    expect_limit("e-cycle", sheet.cycle, [&](CharacterRig& rig, Time cycle) {
      rig.set(pin::kRw | pin::kRs, rw != 0 ? rw : pin::kRs);
      pulse(rig, cycle / 2, cycle - cycle / 2);
      pulse(rig, 1us);
    });
  }
}

TEST_P(Limits, EHighTime) {
  expect_limit("e-width", sheet.write_high, [](CharacterRig& rig, Time high) { pulse(rig, high); });
  expect_limit("e-width", sheet.read_high, [](CharacterRig& rig, Time high) {
    rig.raise(pin::kRw);
    pulse(rig, high);
  });
}

TEST_P(Limits, ELowTimeWhereTheDatasheetHasOne) {
  for (const PinMask rw : {PinMask{}, pin::kRw}) {
    const auto script = [&](CharacterRig& rig, Time low) {
      rig.set(pin::kRw | pin::kRs, rw != 0 ? rw : pin::kRs);
      pulse(rig, 2us, low);
      pulse(rig, 2us);
    };
    if (sheet.low != kNone) {
      expect_limit("e-width", sheet.low, script);
      continue;
    }
    CharacterRig rig(*sheet.profile, at_volts(sheet.volts));
    rig.start_four_bit();
    script(rig, 1ns);
    EXPECT_THAT(rig.rules(), IsEmpty());
  }
}

TEST_P(Limits, AddressSetup) {
  for (const auto& pins :
       {std::pair<PinMask, PinMask>(0, pin::kRs), {0, pin::kRw}, {pin::kRw, pin::kRw | pin::kRs}, {pin::kRw, 0}}) {
    expect_limit("address-setup", sheet.address_setup, [&](CharacterRig& rig, Time setup) {
      rig.set(pin::kRs | pin::kRw, pins.first);
      if (setup < Time{}) rig.raise(pin::kE, -setup);
      rig.set(pin::kRs | pin::kRw, pins.second, std::max(setup, Time{}));
      pulse(rig, 1us);
    });
  }
}

TEST_P(Limits, AddressHold) {
  for (const PinMask rw : {PinMask{}, pin::kRw}) {
    for (const PinMask moving : {pin::kRs, pin::kRw}) {
      expect_limit("address-hold", sheet.address_hold, [&](CharacterRig& rig, Time hold) {
        rig.set(pin::kRw, rw);
        pulse(rig, 1us, hold);
        rig.set(moving, ~rw);
      });
    }
  }
}

TEST_P(Limits, DataSetupAndHold) {
  for (const PinMask line : {pin::bit(4), pin::bit(7)}) {
    expect_limit("data-setup", sheet.data_setup, [&](CharacterRig& rig, Time setup) {
      rig.raise(pin::kE);
      rig.lower(line, setup);
      rig.lower(pin::kE);
    });
    expect_limit("data-hold", sheet.data_hold, [&](CharacterRig& rig, Time hold) {
      pulse(rig, 1us, hold);
      rig.lower(line);
    });
  }
}

TEST_P(Limits, ReadDataIsValidFromTheDelayUntilTheHoldTime) {
  expect_limit("read-window", sheet.delay, [&](CharacterRig& rig, Time delay) {
    rig.raise(pin::kRw);
    rig.raise(pin::kE, delay);
    EXPECT_EQ(rig.sample(), delay == ns(sheet.delay) ? 0x0F : 0xFF);
    rig.host.wait(1us);
    rig.lower(pin::kE);
  });
  for (const bool late : {false, true}) {
    CharacterRig rig(*sheet.profile, at_volts(sheet.volts));
    rig.raise(pin::kRw);
    pulse(rig, 1us, ns(sheet.read_hold) - (late ? Time{} : kTick));
    EXPECT_EQ(rig.sample(), late ? 0xFF : 0x00);
    EXPECT_EQ(rig.rules(), late ? Names{"read-window"} : Names{});
  }
}

TEST_P(Limits, PowerOnResetWhateverTheOscillator) {
  const Time reset = std::chrono::milliseconds(sheet.reset_ms);
  for (const double fosc : {190.0, 350.0}) {
    for (const Time fall : {reset, reset - kTick}) {
      CharacterConfig config = at_volts(sheet.volts);
      config.fosc = kilohertz(fosc);
      CharacterRig rig(*sheet.profile, config, fall - 1500ns);
      rig.host.command(0x0C);
      EXPECT_EQ(rig.rules(), fall == reset ? Names{} : Names{"power-on"});
      EXPECT_EQ(rig.registers().mode.display_on, fall == reset);
    }
  }
}

TEST_P(Limits, ExecutionTimesAtTheReferenceOscillator) {
  for (const auto& [operation, time] : operations()) {
    SCOPED_TRACE(time);
    if (time == 0) {
      EXPECT_THAT(after(operation, kStrobe, sheet.reference), IsEmpty());
      continue;
    }
    EXPECT_THAT(after(operation, us(time) - kTick, sheet.reference), ElementsAre("busy"));
    EXPECT_THAT(after(operation, us(time), sheet.reference), ElementsAre("busy-margin"));
  }
}

TEST_P(Limits, ExecutionTimesAtTheSlowestOscillator) {
  for (const auto& [operation, time] : operations()) {
    if (time == 0) continue;
    SCOPED_TRACE(time);
    const Time slow{std::llround(time * 1e6 * sheet.reference / sheet.slowest)};
    EXPECT_THAT(after(operation, slow - kTick, sheet.slowest), ElementsAre("busy"));
    EXPECT_THAT(after(operation, slow, sheet.slowest), IsEmpty());
    EXPECT_THAT(after(operation, slow - kTick, sheet.reference), ElementsAre("busy-margin"));
    EXPECT_THAT(after(operation, slow, sheet.reference), IsEmpty());
  }
}

TEST_P(Limits, SupplyAndClockRange) {
  const auto findings = [&](double volts, double fosc) {
    CharacterConfig config = at_volts(volts);
    config.fosc = kilohertz(fosc);
    CharacterRig rig(*sheet.profile, config);
    rig.core.check_conditions();
    return rig.rules();
  };
  const Names out{"operating-range"};
  for (const double fosc : {125.0, sheet.fastest_clock}) EXPECT_EQ(findings(sheet.volts, fosc), Names{});
  for (const double fosc : {124.9, sheet.fastest_clock + 0.1}) EXPECT_EQ(findings(sheet.volts, fosc), out);
  for (const double volts : {sheet.least_volts, sheet.most_volts}) {
    EXPECT_EQ(findings(volts, 250), Names{});
    EXPECT_EQ(CharacterCore(*sheet.profile, at_volts(volts)).timing().data_delay.min, ns(sheet.delay));
  }
  // But for NJU6466, the two ranges meet at 4.5 V.
  const bool has_gap = sheet.profile == &kNJU6466;
  EXPECT_EQ(findings(sheet.least_volts - 0.01, 250), sheet.volts < 4.5 || has_gap ? out : Names{});
  EXPECT_EQ(findings(sheet.most_volts + 0.02, 250), sheet.volts > 4.5 || has_gap ? out : Names{});
}

TEST_P(Limits, DriveVoltageRange) {
  for (const auto& [vlcd, count] : {std::pair{2.99, 1}, {3.0, 0}, {sheet.most_vlcd, 0}, {sheet.most_vlcd + 0.01, 1}}) {
    CharacterBoardConfig config;
    config.profile = sheet.profile;
    config.chip = at_volts(sheet.volts);
    config.vlcd = Voltage{vlcd};
    CharacterDisplayModel display(config);
    display.check_conditions();
    EXPECT_EQ(display.findings().count(Rule::operating_range), count) << vlcd;
  }
}

TEST_P(Limits, TheDefaultOscillatorIsTheTypicalOne) {
  EXPECT_EQ(CharacterCore(*sheet.profile, at_volts(sheet.volts)).clock().hertz, 1e3 * sheet.typical);
}

TEST(Oscillator, ThatHasNoSenseIsRefused) {
  for (const double fosc : {0.0, -270.0, 1e-9, 1e12, std::nan("")}) {
    EXPECT_THROW(CharacterCore(kST7066U, at_kilohertz(fosc)), std::invalid_argument) << fosc;
  }
}

}  // namespace
}  // namespace lcdvp::test
