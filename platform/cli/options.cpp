#include "cli/options.h"

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr unsigned kAll = kRun | kReplay | kSweep | kTest | kInFile;
constexpr unsigned kMcu = kAll & ~kReplay;
constexpr unsigned kCapture = kAll & ~kRun;
constexpr unsigned kSingle = kRun | kReplay | kInFile;
constexpr unsigned kBatch = kSweep | kTest;

constexpr Option::Takes kFlag = Option::Takes::nothing;
constexpr Option::Takes kOne = Option::Takes::one;
constexpr Option::Takes kMany = Option::Takes::many;

}  // namespace

const std::vector<Option>& all_options() {
  // clang-format off
  static const std::vector<Option> kOptions{
    {"Source", "firmware", "FILE", kOne, kInFile | kTest, "the ELF or Intel HEX file that a scenario runs"},
    {"Source", "capture", "FILE", kOne, kInFile | kTest, "the capture that a scenario replays"},
    {"Source", "board", "FILE", kOne, kAll, "these options as 'key = value' lines; the command line wins"},
    {"Source", "for", "TIME", kOne, kAll, "simulated time from power-on (1s; the whole of a capture)"},

    {"Display", "chip", "NAME", kOne, kAll, "nt7066u, st7066u, nt7070b, nju6466 or nt7108 (st7066u)"},
    {"Display", "panel", "SIZE", kOne, kAll, "8x1 to 40x4, 16x1-split, 16x1-tall, 128x64, 192x64, 128x128 (16x2)"},
    {"Display", "rom", "NAME", kOne, kAll, "0A, 0B, 0E, F00, F01 or a glyph file (the English-Japanese ROM)"},
    {"Display", "vdd", "VOLTS", kOne, kAll, "logic supply (5V)"},
    {"Display", "fosc", "FREQ", kOne, kAll, "oscillator: a frequency, slowest, typical or fastest (typical)"},
    {"Display", "failed-reset", "SEED", kOne, kAll, "the internal reset fails, and leaves a random state"},
    {"Display", "dropped-nibble", "HOW", kOne, kAll, "a strobe dropped while busy is 'ignored', or 'counts' as half a byte"},
    {"Display", "busy-periods", "N", kOne, kAll, "NT7108: clock periods that an access keeps it busy, 1 to 3 (2)"},

    {"Wiring", "wire", "PIN=SOURCE,...", kMany, kAll, "rs rw e e2 db0..db7 cs1..cs4 rstb, to an MCU pin, a channel, 0 or 1"},
    {"Wiring", "select", "LEVEL", kOne, kAll, "how cs1.. select a graphic module's chips: high, low or coded (high)"},
    {"Wiring", "i2c", "ADDRESS", kOne, kAll, "a PCF8574 backpack, such as 0x27; --wire then names only scl and sda"},
    {"Wiring", "backpack", "NAME", kOne, kAll, "its pin map: ywrobot, lcm1602, mjkdz or lcdxio (ywrobot)"},
    {"Wiring", "fsmc", "LINE", kOne, kMcu, "STM32: the display is on FSMC bank 1, with RS on this line, such as A16"},
    {"Wiring", "link", "KIND", kOne, kAll, "how pin changes reach the chip: signals or tlm (tlm)"},

    {"Drive", "scan", "HOW", kOne, kAll, "lazy, or pins: the picture comes from the COM/SEG voltages (lazy)"},
    {"Drive", "vlcd", "VOLTS", kOne, kAll, "drive voltage (what suits the panel)"},
    {"Drive", "waveform", "TYPE", kOne, kAll, "a: M toggles within each row; b: once a frame (b)"},
    {"Drive", "supply", "KIND", kOne, kAll, "external, doubler (NJU6466) or built-in (NT7070B's ladder)"},
    {"Drive", "driver", "NAME", kOne, kAll, "extension driver: nt7065b or nt7063b (nt7065b)"},
    {"Drive", "chain", "DRIVER,...", kOne, kAll, "the chain by hand, such as nt7065b,nt7063b+shl+backwards; or none"},
    {"Drive", "adc-pin", "LEVEL", kOne, kAll, "NT7108's ADC pin: high, or low to mirror each chip (high)"},

    {"MCU", "mcu", "NAME", kOne, kMcu, "the processor (from the ELF)"},
    {"MCU", "clock", "FREQ", kOne, kMcu, "its clock (16MHz); an STM32's crystal (8MHz)"},
    {"MCU", "startup", "TIME", kOne, kMcu, "when it leaves reset, after power-on (AVR 65ms, others 0)"},
    {"MCU", "pin", "PIN=LEVEL", kMany, kMcu, "hold an input pin at 0 or 1"},
    {"MCU", "adc", "N=VOLTS", kMany, kMcu, "hold an ADC channel at a voltage"},
    {"MCU", "at", "'TIME STEP'", kMany, kMcu, "uart, press, set, adc or reset at a time: --at '1s uart \"hi\\r\"'"},

    {"Capture", "power-on", "TIME", kOne, kCapture, "when in the capture the display got power (long before)"},
    {"Capture", "initial", "MODE,...", kOne, kCapture, "the mode at its start: 4-bit, 8-bit, 1-line, 2-line, 5x11, on, off, cursor, blink"},
    {"Capture", "sample-rate", "FREQ", kOne, kCapture, "the analyser's rate, if the file does not state it"},
    {"Capture", "time-unit", "UNIT", kOne, kCapture, "of a CSV's times, if the file does not state it"},

    {"Checks", "expect", "TEXT", kMany, kAll, "fail unless the glass ends up showing this"},
    {"Checks", "allow", "RULE", kMany, kAll, "let this rule pass"},
    {"Checks", "strict", "", kFlag, kAll, "fail on warnings too"},
    {"Checks", "stop-on-error", "", kFlag, kAll, "end the run at the first error, with the picture of that moment"},
    {"Checks", "pace", "TIME", kOne, kInFile | kBatch, "steps that drive the bus wait this long after each transfer, or 'poll'"},

    {"Output", "json", "FILE", kOne, kAll, "the report; - is standard output"},
    {"Output", "junit", "FILE", kOne, kBatch, "the report as JUnit XML"},
    {"Output", "png", "FILE", kOne, kSingle, "the final picture"},
    {"Output", "html", "FILE", kOne, kSingle, "a page with each screen, the findings, the margins and the transfers"},
    {"Output", "dots", "", kFlag, kSingle, "show the display dot by dot"},
    {"Output", "log", "", kFlag, kSingle, "print every transfer"},
    {"Output", "live", "", kFlag, kRun | kReplay, "draw the display in real time, until Ctrl-C or --for"},
    {"Output", "button", "KEY=PIN", kMany, kRun | kInFile, "with --live, a key pulls a pin low; or KEY=PIN:high, or KEY=adcN:VOLTS"},

    {"Trace", "vcd", "FILE", kOne, kSingle, "write a trace, and a GTKWave save file beside it"},
    {"Trace", "trace", "WHAT,...", kOne, kSingle, "bus, state, drive (bus,state)"},
    {"Trace", "trace-window", "FROM..TO", kOne, kSingle, "keep only this time, such as 100ms..120ms"},
    {"Trace", "trace-dot", "X,Y", kMany, kSingle, "the voltage across a dot, from 0,0 at the top left"},
    {"Trace", "timescale", "TIME", kOne, kSingle, "the trace's unit (1ns)"},

    {"Batch", "jobs", "N", kOne, kBatch, "runs at a time, also -j (one for each core)"},
    {"Batch", "timeout", "TIME", kOne, kBatch | kInFile, "wall-clock limit of each run (60s for a test, none in a sweep)"},
    {"Batch", "shard", "I/N", kOne, kTest, "run only every Nth scenario, from the Ith"},
    {"Batch", "update", "", kFlag, kTest, "rewrite the golden pictures that differ"},
  };
  // clang-format on
  return kOptions;
}

const char* name_of(Command command) {
  return command == kRun ? "run" : command == kReplay ? "replay" : command == kSweep ? "sweep" : "test";
}

const Option& find_option(std::string_view typed, Command command) {
  const char* dashes = command == kInFile ? "" : "--";
  std::vector<std::string> names;
  for (const Option& option : all_options()) {
    const bool applies = (option.commands & command) != 0;
    if (applies) names.emplace_back(option.name);
    if (squeeze(option.name) != squeeze(typed)) continue;
    if (applies) return option;
    if (command == kInFile) throw Error("{} can be given only on the command line", option.name);
    throw Error("--{0} does not apply to 'lcdvp {1}'; see 'lcdvp {1} --help'", option.name, name_of(command));
  }
  const std::string near = nearest(typed, names);
  throw Error("unknown option '{}{}'; {}", starts_with(typed, "-") ? "" : dashes, excerpt(typed),
              near.empty() ? fmt::format("'lcdvp {} --help' lists them", name_of(command))
                           : fmt::format("did you mean '{}{}'?", dashes, near));
}

std::string options_help(Command command) {
  std::string text;
  std::string_view group;
  for (const Option& option : all_options()) {
    if ((option.commands & command) == 0) continue;
    if (std::exchange(group, option.group) != option.group) text += fmt::format("\n{}\n", group);
    text += fmt::format("  {:25}{}\n", fmt::format("--{} {}", option.name, option.value), option.help);
  }
  return text + "\nDefaults are in brackets. Exit status: 0 clean, 1 the firmware failed, 2 bad usage or input.\n";
}

}  // namespace lcdvp
