// Each rule of the bus and of the character core, where it must fire and where it must not.
#include <map>

#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// An ST7066U on 8 bits with two lines, past its first strobe.
struct Bus : testing::Test, CharacterRig {
  Bus() { commands({0x38}); }
};

TEST_F(Bus, BusyGivesTheShortfallAndTheLineThatStartedTheOperation) {
  const Time start = host.now();
  const auto write = [&](Time fall, PinMask lines, Origin origin) {
    bus.apply(fall - 1us, {lines | pin::kE, 0x7FF}, origin);
    bus.apply(fall, {lines, 0x7FF}, origin);
  };
  write(start + 1us, 0x01, 11);
  write(start + 1301us, pin::kRs | 'H', 22);
  const Finding busy = finding(Rule::busy);
  EXPECT_EQ(busy.message, "data write 220 us before Clear Display had finished (ST7066U at 270 kHz: 1.52 ms)");
  EXPECT_EQ(busy.at, start + 1301us);
  EXPECT_EQ(busy.measured, 1300us);
  EXPECT_EQ(busy.limit, 1520us);
  EXPECT_EQ(std::pair(busy.origin, busy.cause), std::pair(Origin{22}, Origin{11}));
  EXPECT_EQ(ddram(0, 1), " ");
}

TEST_F(Bus, AWriteIsJudgedAtTheFallAndADataReadAtTheRise) {
  host.timing.high = 100us;
  host.command(0x80);
  host.command(0x85);
  EXPECT_THAT(rules(), IsEmpty());
  host.read(Register::data);
  EXPECT_THAT(rules(), ElementsAre("busy"));
  EXPECT_EQ(registers().address_counter, 5) << "a dropped read does not step the address";
}

TEST_F(Bus, AHostThatPollsNeedsNoMargin) {
  for (const char letter : {'a', 'b', 'c'}) {
    host.data(letter);
    ASSERT_TRUE(host.poll());
  }
  EXPECT_THAT(rules(), IsEmpty());
  EXPECT_EQ(ddram(0, 3), "abc");
}

TEST_F(Bus, AWaitThatBrokeBusyEarnsNoMarginWarningAsWell) {
  host.command(0x01);
  host.data('a');
  host.wait(1600us);
  host.data('b');
  EXPECT_THAT(rules(), ElementsAre("busy"));
}

TEST_F(Bus, AStatusReadThatShowedBusyIsNoExcuse) {
  host.data('a');
  EXPECT_EQ(status(), 0x81);
  host.wait(40us);
  host.data('b');
  EXPECT_THAT(rules(), ElementsAre("busy-margin"));
}

TEST(NibblePhase, IsMovedByADroppedStrobeOnlyIfAskedFor) {
  for (const bool moves : {false, true}) {
    CharacterConfig config;
    config.dropped_strobe_moves_phase = moves;
    CharacterRig rig(kST7066U, config);
    rig.start_four_bit();
    rig.host.command(0x01);
    rig.host.nibble(4, Register::data);
    rig.host.wait(3ms);
    rig.host.nibble(8, Register::data);
    rig.host.wait(3ms);
    rig.print("i");
    EXPECT_EQ(rig.ddram(0, 2), moves ? "Hi" : "\x86 ");
    EXPECT_THAT(rig.rules(Severity::error), testing::Contains("busy"));
  }
}

TEST(PowerOn, AllowsStatusReadsAndShowsBusy) {
  CharacterRig rig(kST7066U, {}, 1ms);
  EXPECT_EQ(rig.status(), 0x80);
  ASSERT_TRUE(rig.host.poll());
  EXPECT_LT(std::chrono::abs(rig.host.now() - 40ms), 4us);
  rig.host.command(0x38);
  EXPECT_THAT(rig.rules(), IsEmpty());
}

TEST(PowerOn, CountsFromTheGivenTimeOrWasLongAgo) {
  CharacterConfig config;
  config.power_on = 100ms;
  CharacterRig late(kST7066U, config, 115ms - 500ns);
  late.host.read(Register::data);
  EXPECT_EQ(late.finding(Rule::power_on).message,
            "data read 25 ms before the power-on reset had finished (ST7066U: 40 ms)");
  config.power_on.reset();
  CharacterRig long_ago(kST7066U, config, 1us);
  long_ago.host.command(0x38);
  EXPECT_THAT(long_ago.rules(), IsEmpty());
}

TEST(PowerOnMargin, FiresWhenOnlyTheHostsResetMakesTheWaitLongEnough) {
  const auto findings = [](Time own_wait, bool polls) {
    CharacterRig rig(kST7066U, {}, 65ms + own_wait - 1500ns);
    rig.bus.set_host({false, {}, 65ms});
    if (polls) rig.host.poll();
    rig.commands({0x38, 0x0C});
    EXPECT_LE(rig.log.count(Rule::power_on_margin), 1U);
    return rig.rules();
  };
  EXPECT_THAT(findings(40ms - Time{1}, false), ElementsAre("power-on-margin"));
  EXPECT_THAT(findings(40ms, false), IsEmpty());
  EXPECT_THAT(findings(1ms, true), IsEmpty());
}

TEST(OneInstant, AFallLatchesThePinsOfTheInstantBeforeInAnyOrderAndWhoeverLooks) {
  for (const bool e_first : {false, true}) {
    for (const bool looks : {false, true}) {
      CharacterRig rig;
      rig.commands({0x38});
      rig.set(pin::kRs | pin::kDb, pin::kRs | 'a');
      rig.raise(pin::kE);
      for (const bool moves_e : {e_first, !e_first}) {
        moves_e ? rig.lower(pin::kE, {}) : rig.set(pin::kRs | pin::kRw | pin::kDb, pin::kRw | 0x01, {});
        if (looks) rig.bus.flush();
      }
      EXPECT_EQ(rig.ddram(0, 2), "a ");
      EXPECT_THAT(rig.rules(), ElementsAre("address-hold", "data-hold")) << e_first << looks;
      for (const auto& entry : rig.log.entries()) EXPECT_EQ(entry.first.measured, Time{});
    }
  }
}

TEST(OneInstant, APinThatMovesWithTheRiseHasASetupTimeOfZero) {
  for (const CharacterProfile* profile : {&kST7066U, &kNT7066U}) {
    for (const bool e_first : {false, true}) {
      CharacterRig rig(*profile);
      rig.commands({0x38});
      rig.raise(e_first ? pin::kE : pin::kRs, {});
      rig.raise(pin::kE | pin::kRs);
      rig.lower(pin::kE);
      EXPECT_EQ(rig.rules(), profile == &kST7066U ? Names{} : Names{"address-setup"});
      EXPECT_EQ(rig.ddram(0, 1), "\xFF") << "it is carried out all the same";
    }
  }
}

TEST_F(Bus, APulseWithinOneInstantIsNoStrobe) {
  raise(pin::kE, {});
  lower(pin::kE);
  EXPECT_THAT(rules(), IsEmpty());
  EXPECT_EQ(decoder.strobes(), 1U);
}

TEST(AddressMove, WhileEIsHighIsNamedByTheNearerEdge) {
  for (const auto& [late, rule] : {std::pair(200ns, Rule::address_setup), std::pair(800ns, Rule::address_hold)}) {
    CharacterRig rig;
    rig.commands({0x38});
    rig.raise(pin::kE, late);
    rig.raise(pin::kRs, 1us - late);
    rig.lower(pin::kE);
    EXPECT_THAT(rig.rules(), ElementsAre(info(rule).name));
    EXPECT_EQ(rig.finding(rule).measured, -200ns);
    EXPECT_THAT(rig.finding(rule).message, HasSubstr("while E was high"));
  }
}

TEST_F(Bus, AnythingMayHappenWhileEIsLowAndDataMayMoveWhileItIsHigh) {
  for (const Pins junk : {Pins{0x3FF, 0x7FF}, Pins{0, pin::kE}, Pins{0, 0x7FF, 0x3FF}, Pins{0, 0x7FF}}) put(junk, 1ns);
  raise(pin::kRs);
  raise(pin::kE, 1ns);
  put({pin::kRs | pin::kE, 0x7FF, pin::kDb}, 1us);
  set(pin::kDb, 'z');
  lower(pin::kE);
  EXPECT_THAT(rules(), IsEmpty());
  EXPECT_EQ(ddram(0, 1), "z");
}

TEST(LowDataLines, CountOnEightBitsOnly) {
  for (const bool four_bit : {false, true}) {
    CharacterRig rig;
    four_bit ? rig.start_four_bit() : rig.commands({0x38});
    rig.raise(pin::kRs);
    rig.raise(pin::kE);
    rig.put(rig.pins.with(1, {0, 1, 1}), 1ns);
    rig.lower(pin::kE, 1ns);
    rig.lower(2);
    EXPECT_EQ(rig.rules(), (four_bit ? Names{} : Names{"data-setup", "floating", "data-hold"}));
  }
}

TEST(FirstStrobe, AfterEachHostResetIsNotHeldToTheAddressTimes) {
  CharacterRig rig(kNT7066U);
  const auto sloppy_write = [&] {
    rig.set(pin::kE | pin::kRs | pin::kDb, pin::kE | pin::kRs | 'a');
    rig.lower(pin::kE | pin::kRs, 1ms);
  };
  sloppy_write();
  rig.link.reset_host(rig.host.now(), {});
  rig.host.wait(1ms);
  rig.lower(pin::kRs | pin::kRw | pin::kE);
  sloppy_write();
  EXPECT_THAT(rig.rules(), IsEmpty());
  sloppy_write();
  EXPECT_THAT(rig.rules(), ElementsAre("address-setup", "address-hold"));
  EXPECT_EQ(rig.ddram(0, 4), "aaa ");
}

TEST(FirstStrobe, WhoseRiseWasNeverSeenEarnsNothing) {
  for (const PinMask rw : {PinMask{}, pin::kRw}) {
    CharacterRig rig(kNT7066U, {}, {});
    rig.put({pin::kE | pin::kRs | rw | pin::kDb, 0x7FF}, 1us);
    rig.lower(0x7FF);
    EXPECT_THAT(rig.rules(), IsEmpty());
    EXPECT_EQ(rig.decoder.strobes(), 1U);
  }
}

TEST(FirstStrobe, WhoseRiseWasNeverSeenStillMakesTheChipBusy) {
  CharacterRig rig(kST7066U, {}, {});
  rig.set(pin::kE | pin::kDb, pin::kE | 0x01, 50ms);
  rig.lower(pin::kE);
  rig.host.data('a');
  EXPECT_THAT(rig.rules(), ElementsAre("busy"));
}

TEST(Floating, EMayBeOpenUntilTheHostFirstDrivesItAndNeverAfter) {
  CharacterRig rig(kST7066U, {}, {});
  rig.put({}, 50ms);
  rig.put({0, pin::kE, pin::kE}, 1ms);
  EXPECT_THAT(rig.rules(), IsEmpty());
  EXPECT_EQ(rig.decoder.never_driven(), pin::kE);
  rig.lower(pin::kE);
  rig.release(pin::kE);
  EXPECT_EQ(rig.finding(Rule::floating).message, "E is not driven (ST7066U has no pull-up there)");
  EXPECT_EQ(rig.decoder.strobes(), 0U);
}

TEST_F(Bus, OpenRsAndRwReadAsHighButXInAStrobeIsFloating) {
  commands({0x80});
  release(pin::kRs | pin::kRw);
  raise(pin::kE);
  EXPECT_EQ(sample(), ' ');
  lower(pin::kE, 1ms);
  EXPECT_THAT(rules(), IsEmpty());
  put({0, 0x7FF & ~pin::kDb, pin::kRs}, 1us);
  raise(pin::kE);
  EXPECT_EQ(finding(Rule::floating).message, "RS is X during a strobe (ST7066U)");
}

TEST(NibblePair, FiresWhenRsOrRwDiffersAndTheSecondHalfDecides) {
  CharacterRig rs;
  rs.start_four_bit();
  rs.host.nibble(4);
  rs.host.nibble(3, Register::data);
  EXPECT_THAT(rs.rules(), ElementsAre("nibble-pair"));
  EXPECT_EQ(rs.ddram(0, 1), "C");

  CharacterRig half_a_status_read;
  half_a_status_read.start_four_bit();
  half_a_status_read.host.strobe(Register::instruction, 0, 0);
  half_a_status_read.host.nibble(0xC);
  EXPECT_THAT(half_a_status_read.finding(Rule::nibble_pair).message,
              HasSubstr("begins as status read and ends as instruction write"));
}

TEST(BusWidth, FiresForDataOverFourWiresOnly) {
  for (const PinMask low_lines : {PinMask{}, pin::kDbLow}) {
    for (const bool tied : {false, true}) {
      CharacterRig rig;
      rig.bus.set_host({false, {}, {}, tied ? low_lines : 0});
      rig.host.strobe(Register::instruction, pin::kDbHigh | low_lines, 0x30);
      rig.host.wait(1ms);
      EXPECT_THAT(rig.rules(), IsEmpty());
      rig.host.strobe(Register::data, pin::kDbHigh | low_lines, 0x40);
      EXPECT_EQ(rig.rules(), low_lines == 0 || tied ? Names{"bus-width"} : Names{});
      EXPECT_EQ(rig.ddram(0, 1), low_lines == 0 ? "O" : "@");
    }
  }
}

TEST_F(Bus, AnAddressOutsideDdramWarnsAndActsAsTheNextValidOne) {
  for (const bool two_lines : {false, true}) {
    commands({two_lines ? 0x38 : 0x30});
    for (int address = 0; address < 0x80; ++address) {
      const bool in_gap = two_lines && address >= 0x28 && address <= 0x3F;
      const bool past_end = address > (two_lines ? 0x67 : 0x4F);
      const std::uint64_t before = log.count(Rule::ram_address);
      commands({0x80 | address});
      EXPECT_EQ(status(), in_gap ? 0x40 : past_end ? 0 : address);
      EXPECT_EQ(log.count(Rule::ram_address) - before, in_gap || past_end ? 1U : 0U) << address;
    }
  }
}

TEST(StaleRead, IsCuredByAnAddressSetOrACursorShiftAndByNothingElse) {
  for (const auto& [code, stale] : {std::pair(0x80, false),
                                    {0x40, false},
                                    {0x10, false},
                                    {0x14, false},
                                    {0x01, false},
                                    {0x02, false},
                                    {0x18, true},
                                    {0x06, true},
                                    {0x0C, true},
                                    {0x38, true}}) {
    CharacterRig rig;
    rig.print("a");
    rig.commands({code});
    rig.read(2);
    rig.bus.flush();
    EXPECT_EQ(rig.log.count(Rule::stale_read), stale ? 1U : 0U) << code;
  }
}

TEST_F(Bus, TextInCgramIsNotedButDotRowsAreNot) {
  commands({0x40});
  print(std::string_view("\x00\x1F\xFF\x0A", 4));
  EXPECT_THAT(rules(), IsEmpty());
  print("H");
  EXPECT_THAT(finding(Rule::text_in_cgram).message, HasSubstr("Data 'H' goes to CGRAM 0x04"));
}

TEST_F(Bus, AStampFromThePastIsClampedAndNoted) {
  set(pin::kDb, 1);
  bus.apply(1ms, pins);
  EXPECT_THAT(rules(), ElementsAre("time-order"));
  EXPECT_EQ(core.latest(), host.now() - 2us);
}

TEST(Margins, GiveTheWorstValueAndTheSlowestOscillator) {
  CharacterRig rig;
  rig.host.command(0x01);
  rig.host.wait(3040us - 2us);
  rig.host.data('a');
  rig.host.timing.high = rig.host.timing.data_setup = 300ns;
  rig.host.wait(1ms);
  rig.host.data('b');
  EXPECT_THAT(rig.rules(), IsEmpty());
  Margins margins;
  rig.decoder.add_margins(margins);
  std::map<std::string, std::pair<Time, Time>> worst;
  for (const Margin& margin : margins.limits) worst[margin.what] = {margin.worst, margin.limit};
  EXPECT_EQ(worst["E high time"], (std::pair<Time, Time>(300ns, 140ns)));
  EXPECT_EQ(worst["wait after Clear Display"], (std::pair<Time, Time>(3040us, 1520us)));
  EXPECT_EQ(worst.count("E low time"), 0U);
  EXPECT_NEAR(margins.slowest_oscillator.value_or(Frequency{}).hertz, 135e3, 1);
}

}  // namespace
}  // namespace lcdvp::test
