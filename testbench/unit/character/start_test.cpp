// The makers' own initialisations, a failed reset, and recovery from any state.
#include <random>
#include <set>

#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

using testing::AnyOf;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// Sends each byte and then waits for as long as the flow chart says, and no longer than a strobe takes.
void follow(CharacterRig& rig, std::initializer_list<std::pair<std::uint8_t, Time>> flow) {
  for (const auto& [code, wait] : flow) {
    rig.host.command(code);
    rig.host.wait(wait);
  }
}

void expect_works(CharacterRig& rig) {
  rig.host.wait(1ms);
  rig.commands({0xC0});
  rig.print("ok");
  EXPECT_EQ(rig.ddram(40, 3), "ok ") << rig.core.name();
  EXPECT_TRUE(rig.registers().mode.two_lines && rig.registers().mode.display_on) << rig.core.name();
  EXPECT_THAT(rig.rules(Severity::error), IsEmpty()) << rig.core.name();
}

TEST(OwnStart, St7066uOnEightBits) {
  CharacterRig rig(kST7066U, {}, 40ms);
  follow(rig, {{0x38, 37us}, {0x38, 37us}, {0x0C, 37us}, {0x01, 1520us}, {0x06, 37us}});
  expect_works(rig);
}

void sitronix_four_bit_start(CharacterRig& rig) {
  rig.host.four_bit = true;
  rig.host.nibble(3);
  rig.host.wait(37us);
  follow(rig, {{0x28, 37us}, {0x28, 37us}, {0x0C, 37us}, {0x01, 1520us}, {0x06, 37us}});
}

TEST(OwnStart, St7066uOnFourBitsDropsOneNibbleWithANote) {
  CharacterRig rig(kST7066U, {}, 40ms);
  sitronix_four_bit_start(rig);
  expect_works(rig);
  EXPECT_EQ(rig.log.count(Rule::init_sequence), 1U);
  EXPECT_EQ(rig.core.dropped(), 1U);
}

// NT7066U's flow charts are those of NT7070B, with its own times.
TEST(OwnStart, NeotecOnEightAndOnFourBits) {
  struct Flow {
    const CharacterProfile* profile;
    double volts;
    Time reset, instruction, clear;
  };
  for (const Flow flow : {Flow{&kNT7070B, 5, 20ms, 39us, 1530us}, Flow{&kNT7070B, 2.7, 30ms, 39us, 1530us},
                          Flow{&kNT7066U, 5, 30ms, 37us, 1520us}}) {
    for (const bool four_bit : {false, true}) {
      CharacterRig rig(*flow.profile, at_volts(flow.volts), flow.reset);
      rig.host.four_bit = four_bit;
      // With DB3..0 low the lone nibble leaves N = 0, so only the pair can set it.
      if (four_bit) rig.host.strobe(Register::instruction, pin::kDb, 0x20);
      follow(rig, {{four_bit ? 0x28 : 0x38, flow.instruction},
                   {0x0C, flow.instruction},
                   {0x01, flow.clear},
                   {0x06, flow.instruction}});
      expect_works(rig);
      EXPECT_EQ(rig.log.count(Rule::init_sequence), four_bit ? 1U : 0U);
      EXPECT_EQ(rig.core.dropped(), 0U);
    }
  }
}

// Section 3-2: after the internal reset, one nibble switches to 4 bits and a pair repeats the Function Set.
TEST(OwnStart, Nju6466AfterItsInternalReset) {
  for (const bool four_bit : {false, true}) {
    CharacterRig rig(kNJU6466, {}, 10ms);
    rig.host.four_bit = four_bit;
    if (four_bit) rig.host.nibble(2);
    rig.host.wait(four_bit ? 40us : 0us);
    follow(rig, {{four_bit ? 0x28 : 0x38, 40us}, {0x0E, 40us}, {0x06, 40us}});
    expect_works(rig);
  }
}

// The flow has no wait after the third 3, from where the busy flag may be read.
TEST(OwnStart, HitachisAndSunplussByInstruction) {
  for (const CharacterProfile* profile : {&kHD44780U, &kSPLC780D}) {
    for (const int variant : {0, 1, 2, 3}) {
      const bool four_bit = variant % 2 == 1;
      CharacterRig rig(*profile, at_volts(variant < 2 ? 4.5 : 2.7), variant < 2 ? 15ms : 40ms);
      for (const Time wait : {4100us, 100us, 0us}) {
        rig.host.strobe(Register::instruction, pin::kDb, 0x30);
        rig.host.wait(wait);
      }
      rig.host.poll();
      if (four_bit) rig.host.nibble(2);
      rig.host.four_bit = four_bit;
      for (const int code : {four_bit ? 0x28 : 0x38, 0x08, 0x01, 0x06, 0x0C}) {
        rig.host.poll();
        rig.host.command(code);
      }
      expect_works(rig);
      EXPECT_THAT(rig.rules(), IsEmpty());
    }
  }
}

TEST(OwnStart, SamsungsOnEightAndOnFourBits) {
  for (const bool four_bit : {false, true}) {
    CharacterRig rig(kKS0066U, {}, 30ms);
    rig.host.four_bit = four_bit;
    if (four_bit) rig.host.nibble(2);
    follow(rig, {{four_bit ? 0x28 : 0x38, 39us}, {0x0C, 39us}, {0x01, 1530us}, {0x06, 39us}});
    expect_works(rig);
  }
}

TEST(OwnStart, OneMakersShortCutIsAnErrorOnTheOthersChips) {
  CharacterRig nju(kNJU6466);
  sitronix_four_bit_start(nju);
  EXPECT_THAT(nju.rules(), Contains("busy"));

  for (const CharacterProfile* profile : {&kST7066U, &kNJU6466}) {
    CharacterRig rig(*profile);
    for (const std::uint8_t nibble : {2, 2, 8}) rig.host.nibble(nibble);
    EXPECT_THAT(rig.rules(), Contains("busy")) << profile->name;
  }
}

TEST(OwnStart, NeotecsShortCutTakesOneFunctionSetAndNothingElse) {
  CharacterRig other(kNT7070B);
  for (const std::uint8_t nibble : {2, 0, 0xC}) other.host.nibble(nibble);
  EXPECT_THAT(other.rules(), ElementsAre("busy"));
  EXPECT_FALSE(other.registers().mode.display_on);

  CharacterRig twice(kNT7070B);
  for (const std::uint8_t nibble : {2, 2, 8, 2, 0}) twice.host.nibble(nibble);
  EXPECT_THAT(twice.rules(), ElementsAre("init-sequence", "busy"));
  EXPECT_TRUE(twice.registers().mode.two_lines);
}

/// The subroutines of the ST7066U datasheet's two programs, on an 8051 at 12 MHz. Its ports pull low hard and high
/// weakly, and leave reset high: so E starts high, in a data read.
class Mcs51 {
 public:
  Mcs51(CharacterRig& rig, PinMask data_wires) : rig_(rig), wires_(data_wires) { port(~PinMask{}, ~PinMask{}); }

  void delay(Time time) { rig_.host.wait(time + 4us); }

  void strobe(std::uint8_t value, PinMask rs = 0) {
    port(pin::kRs, rs);
    port(pin::kRw, 0);
    port(pin::kE, pin::kE);
    port(pin::kDb, value);
    port(pin::kE, 0);
  }
  void write_unchecked(std::uint8_t value, PinMask rs = 0) {
    if (wires_ != pin::kDb) {
      strobe(value & 0xF0, rs);
      rig_.host.wait(4us);
      value <<= 4;
    }
    strobe(value, rs);
    port(pin::kDb, 0xFF);
    rig_.host.wait(2us);
  }
  void write(std::uint8_t value, PinMask rs = 0) {
    wires_ == pin::kDb ? poll_with_e_high() : poll_nibbles();
    write_unchecked(value, rs);
  }

  int busy_samples = 0;

 private:
  void port(PinMask mask, PinMask value) {
    mask &= wires_ | pin::kRs | pin::kRw | pin::kE;
    rig_.put(rig_.pins.with(mask, {value, ~value}), 1us);
  }
  void begin_status_read() {
    port(pin::kRs, 0);
    port(pin::kRw, pin::kRw);
    port(pin::kE, pin::kE);
  }
  bool busy() {
    const bool flag = (rig_.sample() & 0x80) != 0;
    rig_.host.wait(2us);
    return flag && ++busy_samples < 10000;
  }
  void poll_with_e_high() {
    begin_status_read();
    while (busy()) continue;
    port(pin::kE, 0);
  }
  void poll_nibbles() {
    for (bool again = true; again;) {
      begin_status_read();
      again = busy();
      port(pin::kE, 0);
      begin_status_read();
      port(pin::kE, 0);
    }
  }

  CharacterRig& rig_;
  PinMask wires_;
};

void finish_8051_program(CharacterRig& rig, Mcs51& mcu) {
  for (const auto& [code, wait] : {std::pair<int, Time>(0x0F, 37us), {0x01, 1520us}, {0x06, 37us}}) {
    mcu.write(code);
    mcu.delay(wait);
  }
  EXPECT_EQ(mcu.busy_samples, 0);
  for (const char letter : std::string_view("8051")) mcu.write(letter, pin::kRs);
  EXPECT_GT(mcu.busy_samples, 3);
  EXPECT_LT(mcu.busy_samples, 100);
  EXPECT_EQ(rig.ddram(0, 5), "8051 ");
  const CharacterMode& mode = rig.registers().mode;
  EXPECT_TRUE(mode.two_lines && mode.display_on && mode.cursor_on && mode.blink_on);
  EXPECT_THAT(rig.rules(Severity::error), IsEmpty());
}

TEST(OwnStart, The8051ProgramThatPollsWithEHeldHigh) {
  CharacterRig rig(kST7066U, {}, {});
  Mcs51 mcu(rig, pin::kDb);
  mcu.delay(40ms);
  for (int repeat = 0; repeat < 2; ++repeat) {
    mcu.write_unchecked(0x38);
    mcu.delay(37us);
  }
  EXPECT_EQ(rig.core.transfers(), 2U);
  finish_8051_program(rig, mcu);
}

TEST(OwnStart, The8051ProgramOnFourBits) {
  CharacterRig rig(kST7066U, {}, {});
  Mcs51 mcu(rig, pin::kDbHigh);
  mcu.delay(40ms);
  mcu.strobe(0x30);
  mcu.delay(37us);
  for (int repeat = 0; repeat < 2; ++repeat) {
    mcu.write_unchecked(0x28);
    mcu.delay(37us);
  }
  finish_8051_program(rig, mcu);
}

CharacterConfig failed_reset(std::uint64_t seed) {
  CharacterConfig config;
  config.failed_reset = seed;
  return config;
}

TEST(FailedReset, ReachesBothBusWidthsAndBothNibblePhases) {
  std::set<std::pair<bool, bool>> states;
  std::set<std::string> texts;
  for (std::uint64_t seed = 0; seed < 32; ++seed) {
    CharacterRig rig(kST7066U, failed_reset(seed));
    states.emplace(rig.registers().mode.eight_bit, rig.core.half_sent());
    texts.insert(rig.ddram(0, 80));
  }
  EXPECT_THAT(states, ElementsAre(std::pair(false, false), std::pair(false, true), std::pair(true, false)));
  EXPECT_EQ(texts.size(), 32U);
  EXPECT_EQ(texts.count(CharacterRig(kST7066U, failed_reset(7)).ddram(0, 80)), 1U) << "a seed repeats";
}

TEST(FailedReset, IsCuredByInitialisationByInstructionWithNoWarning) {
  const auto rom = std::make_shared<CharacterRom>();
  for (const CharacterProfile* profile : kAllCharacterProfiles) {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      SCOPED_TRACE(seed);
      CharacterConfig config = failed_reset(seed / 2);
      config.rom = rom;
      CharacterRig rig(*profile, config);
      seed % 2 == 0 ? rig.start_four_bit() : rig.commands({0x30, 0x30, 0x30, 0x38});
      rig.commands({0x0C, 0x01, 0x06});
      expect_works(rig);
      ASSERT_THAT(rig.rules(), AnyOf(IsEmpty(), ElementsAre("init-sequence")));
    }
  }
}

TEST(FailedReset, DefeatsAStartThatReliesOnTheReset) {
  int failures = 0;
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    CharacterRig rig(kST7066U, failed_reset(seed));
    rig.commands({0x38, 0x0C, 0x01, 0x06});
    rig.print("ok");
    failures += rig.ddram(0, 3) == "ok " && rig.registers().mode.display_on ? 0 : 1;
  }
  EXPECT_GT(failures, 0);
  EXPECT_LT(failures, 16);
}

TEST(Recovery, FromAnyHalfSentByteEarnsOnlyANote) {
  for (const Register target : {Register::instruction, Register::data}) {
    for (std::uint8_t nibble = 0; nibble < 16; ++nibble) {
      CharacterRig rig;
      rig.start_four_bit();
      rig.host.nibble(nibble, target);
      rig.link.reset_host(rig.host.now(), {});
      rig.host.wait(50ms);
      rig.start_four_bit();
      rig.commands({0x0C, 0x01, 0x06});
      expect_works(rig);
      EXPECT_THAT(rig.rules(), ElementsAre("init-sequence")) << int{nibble};
    }
  }
}

TEST(Recovery, FollowsTenMillionRandomPinChangesWithXAndZ) {
  constexpr int kRounds = 250;
  constexpr int kChanges = 10'000;
  constexpr PinMask kPins[]{pin::kE, pin::kE, pin::kE, pin::kE, pin::kRs, pin::kRw, pin::kDbHigh, pin::kDb};
  std::mt19937_64 random(10);
  for (const CharacterProfile* profile : kAllCharacterProfiles) {
    CharacterRig rig(*profile);
    for (int round = 0; round < kRounds; ++round) {
      Pins pins;
      std::int64_t now = rig.host.now().count();
      for (int change = 0; change < kChanges; ++change) {
        const std::uint64_t dice = random();
        const PinMask mask = kPins[dice & 7];
        const auto levels = static_cast<PinMask>(dice >> 32);
        const unsigned kind = (dice >> 3) & 15;
        pins = pins.with(mask, {levels, kind == 0 ? 0 : mask, kind == 1 ? levels >> 11 : 0});
        now += static_cast<std::int64_t>((dice >> 8) & 7) << ((dice >> 11) % 27);  // From nothing to 470 us.
        rig.decoder.apply(Time{now}, pins, 0);
        if (kind == 2) rig.decoder.sample(Time{now}, pin::kDb, 0);
        if (kind == 3) rig.decoder.flush();
      }
      rig.host.wait(Time{now} - rig.host.now() + 1us);
      rig.host.begin();
      rig.host.wait(CharacterRig::kPastClear);
      rig.start_four_bit();
      const std::uint64_t errors = rig.log.count(Severity::error);
      rig.commands({0x0C, 0x01, 0x06, 0xC0});
      rig.print("ok");
      ASSERT_EQ(rig.ddram(0, 43), std::string(40, ' ') + "ok ") << profile->name << " round " << round;
      ASSERT_EQ(rig.log.count(Severity::error), errors);
    }
    EXPECT_GT(rig.core.transfers(), 20'000U);
    EXPECT_GT(rig.log.count(Rule::floating), 0U);
  }
}

TEST(InitialState, StandsForAnInitialisationBeforeTheSimulation) {
  for (const bool half_sent : {false, true}) {
    CharacterConfig config;
    config.power_on.reset();
    config.start = {{false, true, false, true}, half_sent};
    CharacterRig rig(kST7066U, config, 1us);
    rig.host.four_bit = true;
    if (half_sent) rig.host.nibble(1, Register::data);
    expect_works(rig);
    EXPECT_EQ(rig.core.transfers(), 3U);
  }
}

}  // namespace
}  // namespace lcdvp::test
