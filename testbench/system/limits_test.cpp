// Large input, the limits that name themselves, and the specs of the files that lcdvp writes.
#include "shell.h"

namespace lcdvp::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

using Limits = Shell;

TEST_F(Limits, ManyStepsFitInLittleMemory) {
  ASSERT_THAT(sh("(echo 'command 1'; yes 'wait 0s' | head -n 500000) >big.lcd"), Exits(0));
  EXPECT_THAT(sh("ulimit -d 100000; lcdvp test big.lcd --allow power-on"), Exits(0));
  ASSERT_THAT(sh("(echo 'command 1'; yes 'expect \"x\"' | head -n 5000) >big.lcd"), Exits(0));
  EXPECT_THAT(sh("lcdvp test big.lcd | tail -n 3").out, HasSubstr("the limit of 1000 failures"));
}

TEST_F(Limits, MoreJobsThanOpenFilesRunFewerAtATime) {
  ASSERT_THAT(sh("for n in $(seq 60); do printf 'wait 50ms\\ncommand 1\\n' >$n.lcd; done"), Exits(0));
  const Outcome outcome = sh("ulimit -n 32; lcdvp test . -j 60 --json -");
  EXPECT_THAT(outcome, Exits(0));
  ASSERT_EQ(outcome.json()["tests"].size(), 60);
  EXPECT_EQ(outcome.json()["tests"][1]["name"], "10.lcd");
}

TEST_F(Limits, ALogThatNobodyReadsEndsTheRunUnlessItWritesMore) {
  EXPECT_THAT(sh("timeout 60 lcdvp run $FW/redraw.elf --wire $WIRE --for 100h --log | head -1; exit ${PIPESTATUS[0]}"),
              Exits(130));
  ASSERT_THAT(sh("lcdvp run $FW/redraw.elf --wire $WIRE --for 5s --log --json r.json | head -1"), Exits(0));
  EXPECT_EQ(Json::parse(read("r.json"))["simulated_ns"], 5e9);
}

TEST_F(Limits, EachNamesItself) {
  write("t.lcd", "pace = 230h\ncommand 1 2\n");
  EXPECT_THAT(sh("lcdvp run t.lcd"),
              IsRefused("t.lcd:2: the steps, at this pace, last longer than the limit of 240 hours"));
  ASSERT_THAT(sh("for n in $(seq 9); do echo \"board = $((n + 1)).board\" >$n.board; done; echo 'board = loop' >loop"),
              Exits(0));
  EXPECT_THAT(sh("lcdvp run $FW/hello.elf --board 1.board"), IsRefused("deeper than the limit of 8"));
  EXPECT_THAT(sh("lcdvp run $FW/hello.elf --board loop"), IsRefused("in a circle"));
  ASSERT_THAT(sh("(yes title | head -n 1001; echo 'time[s],rs,e'; echo 0,0,1) >t.csv"), Exits(0));
  EXPECT_THAT(sh("lcdvp replay t.csv"), IsRefused("first 1000 rows, which is the limit"));
  write("t.lcd", "command 1\nexpect picture big.png\n");
  EXPECT_THAT(sh("truncate -s 65M big.png; lcdvp run t.lcd"), IsRefused("big.png is larger than the limit of 64 MB"));
}

using Specs = Shell;

TEST_F(Specs, ATimescaleIsOneTenOrAHundredOfAUnit) {
  write("t.lcd", "wait 50ms\ncommand 1\n");
  for (const auto& [typed, written] : {std::pair{"1ps", "1 ps"},
                                       {"10ps", "10 ps"},
                                       {"100ps", "100 ps"},
                                       {"100ns", "100 ns"},
                                       {"100us", "100 us"},
                                       {"1ms", "1 ms"}}) {
    ASSERT_THAT(sh(std::string("lcdvp run t.lcd --vcd t.vcd --timescale ") + typed), Exits(0));
    EXPECT_THAT(read("t.vcd"), HasSubstr(std::string("$timescale ") + written + " $end"));
  }
}

TEST_F(Specs, OnlyASingleSuiteCountsSkippedTests) {
  write("t.lcd", "wait 50ms\ncommand 1\n");
  ASSERT_THAT(sh("lcdvp test t.lcd --junit t.xml"), Exits(0));
  EXPECT_THAT(sh("xmllint --xpath '/testsuites/@*' t.xml").out,
              AllOf(HasSubstr("tests=\"1\""), Not(HasSubstr("skipped"))));
  EXPECT_THAT(sh("xmllint --xpath '//testsuite/@skipped' t.xml").out, HasSubstr("\"0\""));
}

}  // namespace

}  // namespace lcdvp::test
