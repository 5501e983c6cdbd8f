// Read strobes: the live busy flag, contention, and when the host samples.
#include <set>

#include "support/character_rig.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

struct Read : testing::Test, CharacterRig {
  Read() { commands({0x38}); }

  void begin_status_read(Time hold = 1us) {
    release(pin::kDb);
    set(pin::kRs | pin::kRw, pin::kRw);
    raise(pin::kE, hold);
  }
};

TEST_F(Read, TheBusyFlagIsLiveWhileEStaysHigh) {
  host.data('a');
  const Time ready = host.now() - host.timing.rest + 37us;
  begin_status_read();
  host.wait(ready - Time{1} - host.now());
  EXPECT_EQ(sample(), 0x81);
  EXPECT_EQ(bus.next_output_change(host.now()), ready);
  host.wait(Time{1});
  EXPECT_EQ(sample(), 0x01);
}

TEST(Contention, NeedsBothSidesToDriveTheSameLineAtTheSameTime) {
  struct Case {
    Time from, until;  // Of the host's drive, after E rises for 1 us.
    PinMask line;
    bool fires;
  };
  constexpr Time kTick{1};
  for (const Case test :
       {Case{10ns, 100ns, 0x80, false}, Case{10ns, 100ns + kTick, 0x80, true}, Case{1010ns, 2us, 0x80, false},
        Case{1010ns - kTick, 2us, 0x80, true}, Case{10ns, 2us, pin::kDbLow, false}, Case{1us, 2us, 0x80, false},
        Case{1us - kTick, 2us, 0x80, true}}) {
    CharacterRig rig;
    rig.start_four_bit();
    rig.raise(pin::kRw);
    const Time rise = rig.host.now();
    for (const Time at : std::set<Time>{{}, 1us, test.from, test.until}) {
      const PinMask driven = at >= test.from && at < test.until ? test.line : 0;
      rig.bus.apply(rise + at, {pin::kRw | (at < 1us ? pin::kE : 0), pin::kRs | pin::kRw | pin::kE | driven});
    }
    rig.host.wait(3us);
    EXPECT_EQ(rig.rules(), test.fires ? Names{"contention"} : Names{}) << to_text(test.from) << to_text(test.until);
  }
}

TEST_F(Read, AHostsPullUpsAreNoContention) {
  put({pin::kDb | pin::kRw, pin::kRs | pin::kRw | pin::kE}, 1us);
  raise(pin::kE);
  lower(pin::kE);
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(Read, OneSampleInTimeForgivesEarlyAndLateOnes) {
  begin_status_read(10ns);
  for (int look = 0; look < 2; ++look) {
    sample();
    host.wait(1us);
  }
  lower(pin::kE);
  sample();
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(Read, ALookAtOtherPinsOrLongAfterTheStrobeIsNoLateSample) {
  begin_status_read();
  lower(pin::kE);
  bus.sample(host.now(), pin::kRs);
  host.wait(1ms);
  sample();
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(Read, ASampleInTheInstantOfTheRiseIsEarly) {
  begin_status_read({});
  sample();
  host.wait(1us);
  lower(pin::kE);
  EXPECT_EQ(finding(Rule::read_window).message,
            "the host samples DB 0 ns after E rose, 100 ns before the data is valid (ST7066U: TDDR up to 100 ns)");
}

TEST_F(Read, ALookAfterRwHasGoneLowIsNoLateSample) {
  begin_status_read();
  lower(pin::kE);
  lower(pin::kRw);
  sample();
  EXPECT_THAT(rules(), IsEmpty());
}

TEST_F(Read, TheSecondNibbleMayBeIgnoredButNotTheFirst) {
  start_four_bit();
  for (const bool reads_the_first : {true, false}) {
    begin_status_read();
    if (reads_the_first) sample();
    lower(pin::kE);
    raise(pin::kE);
    lower(pin::kE);
    sample();
    EXPECT_EQ(rules(), reads_the_first ? Names{} : Names{"read-window"});
  }
}

TEST_F(Read, OnFourBitsOnlyTheFirstNibbleCanSayReady) {
  start_four_bit();
  host.data('a');
  EXPECT_EQ(host.strobe(Register::instruction, 0, 0) >> 7, 1);
  host.wait(40us);
  host.strobe(Register::instruction, 0, 0);
  host.data('b');
  EXPECT_THAT(rules(), ElementsAre("busy-margin"));
}

}  // namespace
}  // namespace lcdvp::test
