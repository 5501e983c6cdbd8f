// A character core on a bus of its own, with no kernel, so that one test can build as many as it likes.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <string_view>
#include <vector>

#include "lcdvp/character/character_core.h"
#include "lcdvp/kit/bus_master.h"
#include "lcdvp/rules/finding_log.h"

namespace lcdvp::test {

using Names = std::vector<std::string>;

/// The rules in a log, from this severity up, in order of first occurrence.
inline Names rules_in(const FindingLog& log, Severity least = Severity::note) {
  Names names;
  for (const FindingLog::Entry& entry : log.entries()) {
    if (entry.first.severity() >= least) names.emplace_back(info(entry.first.rule).name);
  }
  return names;
}

/// Tests of timing strobe with DB open, where its value does not matter.
struct WithoutUndrivenData final : FindingSink {
  explicit WithoutUndrivenData(FindingLog& to) : log(to) {}
  void report(const Finding& finding) override {
    if (finding.rule != Rule::undriven_data) log.report(finding);
  }
  FindingLog& log;
};

struct CharacterRig {
  /// Longer than any chip's reset, and than any operation at the slowest oscillator.
  static constexpr Time kPastReset = 50ms;
  static constexpr Time kPastClear = 3ms;

  explicit CharacterRig(const CharacterProfile& profile = kST7066U, const CharacterConfig& config = {},
                        Time idle = kPastReset)
      : core(profile, config) {
    core.reporter().set_sink(&sink);
    bus.attach(decoder);
    if (idle == Time{}) return;
    host.begin();
    host.wait(idle);
  }

  // Bytes, each followed by a wait that is always enough.
  void commands(std::initializer_list<int> codes) {
    for (const int code : codes) {
      host.command(static_cast<std::uint8_t>(code));
      host.wait(kPastClear);
    }
  }
  void print(std::string_view text) {
    for (const char code : text) {
      host.data(static_cast<std::uint8_t>(code));
      host.wait(kPastClear);
    }
  }
  std::string read(int count = 1) {
    std::string text;
    for (; count > 0; --count) {
      text += static_cast<char>(host.read(Register::data));
      host.wait(kPastClear);
    }
    return text;
  }
  int status() { return host.read(Register::instruction); }

  /// The usual 3, 3, 3, 2 with its waits, and then two lines.
  void start_four_bit() {
    host.four_bit = true;
    for (const std::uint8_t nibble : {3, 3, 3, 2}) {
      host.nibble(nibble);
      host.wait(5ms);
    }
    commands({0x28});
  }

  // Single pin changes on the same clock as `host`, each followed by `hold`.
  void put(const Pins& now, Time hold) {
    pins = now;
    bus.apply(host.now(), pins);
    host.wait(hold);
  }
  void set(PinMask mask, PinMask high, Time hold = 2us) { put(pins.with(mask, {high, mask}), hold); }
  void raise(PinMask mask, Time hold = 2us) { set(mask, mask, hold); }
  void lower(PinMask mask, Time hold = 2us) { set(mask, 0, hold); }
  void release(PinMask mask, Time hold = 2us) { put(pins.with(mask, {}), hold); }
  int sample() { return static_cast<int>(bus.sample(host.now(), pin::kDb).high & pin::kDb); }

  const CharacterRegisters& registers() {
    bus.flush();
    return core.registers();
  }
  std::string ddram(int first, int count) {
    const auto& cells = registers().ddram;
    return {cells.begin() + first, cells.begin() + first + count};
  }
  Names rules(Severity least = Severity::note) {
    decoder.finish(host.now());
    return rules_in(log, least);
  }

  /// The first finding of a rule; an empty one, and a failure, if there is none.
  Finding finding(Rule rule) {
    decoder.finish(host.now());
    const Finding* found = log.find(rule);
    EXPECT_NE(found, nullptr) << "no " << info(rule).name << " finding";
    return found != nullptr ? *found : Finding{};
  }

  FindingLog log;
  WithoutUndrivenData sink{log};
  CharacterCore core;
  StrobeDecoder decoder{core};
  ChipBus bus;
  DirectLink link{bus};
  BusMaster host{link};
  Pins pins{0, pin::kRs | pin::kRw | pin::kE};
};

inline CharacterConfig at_volts(double volts) {
  CharacterConfig config;
  config.vdd = {volts};
  return config;
}

inline CharacterConfig at_kilohertz(double value) {
  CharacterConfig config;
  config.fosc = kilohertz(value);
  return config;
}

}  // namespace lcdvp::test
