// The options that choose the host and act on it.
#include <map>

#include "cli/request.h"
#include "cli/settings.h"
#include "support/input_file.h"
#include "support/inputs.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

using Kind = HostSpec::Kind;

std::string read_source(Request& request, const Setting& setting, Kind kind) {
  if (std::exchange(request.spec.host.kind, kind) != Kind::steps)
    throw Error("this is a second source; a run has firmware or a capture");
  std::string path = setting.path();
  if (kind == Kind::capture && is_stream(path)) keep_stream(path);
  if (!setting.line.empty()) open_for_reading(path);
  note_input(path);
  return path;
}

Frequency parse_clock(const std::string& text) {
  const Frequency frequency = parse_frequency(text);
  if (Range<Frequency>{{1e3}, {200e6}}.contains(frequency)) return frequency;
  throw Error("{} is no clock for an MCU; give 1 kHz to 200 MHz, such as 16MHz", to_text(frequency));
}

int parse_time_unit(const std::string& unit) {
  if (const std::optional<int> exponent = time_unit_exponent(trim(unit))) return *exponent;
  throw Error("unknown unit '{}'; choose from s, ms, us, ns or ps", excerpt(unit));
}

std::pair<std::string, std::string> halves(const std::string& text, const char* example) {
  const std::size_t equals = text.find('=', 1);
  if (equals == std::string::npos) throw Error("'{}' has no '='; write it as in {}", excerpt(text), example);
  return {std::string(trim(text.substr(0, equals))), std::string(trim(text.substr(equals + 1)))};
}

// One board file serves both the firmware and the captures of a project.
bool has_mcu(const Request& request) { return request.spec.host.kind == Kind::firmware; }

/// The input of the step "VERB NAME VALUE", from "NAME=VALUE".
void add_held_input(Request& request, const Setting& setting, const char* verb, const char* example) {
  if (!has_mcu(request)) return;
  const auto [name, value] = halves(setting.value, example);
  request.spec.script.inputs.push_back(
      {{}, parse_step(fmt::format("{} {} {}", verb, name, value), setting.where(), "").input});
}

void add_timed_step(Request& request, const Setting& setting) {
  if (!has_mcu(request)) return;
  const std::string& text = setting.value;
  std::size_t start = std::string::npos;
  for (const char* verb : {"uart", "press", "set", "pin", "adc", "reset"})
    start = std::min(start, lower(text).find(verb));
  if (start == 0 || start == std::string::npos) {
    throw Error("give a time and then uart, press, set, adc or reset, as in '500ms press PD7 for 50ms'");
  }
  const Time at = parse_time(text.substr(0, text.find_last_not_of(" :", start - 1) + 1));
  const Step step = parse_step(std::string_view(text).substr(start), setting.where(), "");
  std::vector<TimedInput>& inputs = request.spec.script.inputs;
  inputs.push_back({at, step.input});
  if (step.kind == Step::Kind::press) inputs.push_back({at + step.time, release_of(step.input), true});
}

/// "0xFF,0xDE,0x05", or by name in any order: "hfuse=0xD9". They are hexadecimal, with or without 0x.
void set_fuses(Request& request, const Setting& setting) {
  if (!has_mcu(request)) return;
  McuSpec& mcu = request.spec.host.mcu;
  mcu.fuses_where = setting.where();
  std::string text = lower(setting.value);
  std::replace(text.begin(), text.end(), '=', ' ');
  std::replace(text.begin(), text.end(), ':', ' ');
  const std::map<std::string, unsigned> names{{"l", 0},     {"low", 0}, {"lfuse", 0},    {"h", 1},    {"high", 1},
                                              {"hfuse", 1}, {"e", 2},   {"extended", 2}, {"efuse", 2}};
  unsigned next = 0;
  for (const std::string& word : split(text, ",; ")) {
    if (const auto name = names.find(word); name != names.end()) {
      next = name->second;
      continue;
    }
    const std::string digits = starts_with(word, "0x") ? word.substr(2) : word;
    if (digits.empty() || digits.size() > 2 || digits.find_first_not_of("0123456789abcdef") != std::string::npos)
      throw Error("'{}' is no fuse byte; write them as in 0xE2,0xD9,0xFF or high=0xD9", excerpt(word));
    if (next > 2 || !mcu.fuses.emplace(next++, std::stoul(digits, nullptr, 16)).second)
      throw Error("give the low, the high and the extended byte, each at most once");
  }
  if (mcu.fuses.empty()) throw Error("no byte is given; write them as in 0xE2,0xD9,0xFF or high=0xD9");
}

std::string key_bytes(const std::string& name) {
  static const std::map<std::string, std::string> kKeys{{"up", "\x1B[A"},   {"down", "\x1B[B"}, {"right", "\x1B[C"},
                                                        {"left", "\x1B[D"}, {"enter", "\r"},    {"space", " "},
                                                        {"tab", "\t"}};
  if (name.size() == 1) return name;
  const auto key = kKeys.find(lower(name));
  if (key != kKeys.end()) return key->second;
  throw Error("unknown key '{}'; give one character, or up, down, left, right, enter, space or tab", excerpt(name));
}

void add_button(Request& request, const Setting& setting) {
  if (!has_mcu(request)) return;
  const auto [key, target] = halves(setting.value, "a=PD7, a=PD7:high or up=adc0:0.7V");
  std::string words = target;
  std::replace(words.begin(), words.end(), ':', ' ');
  const bool analog = starts_with(lower(words), "adc");
  const Input press = parse_step(analog ? "adc " + words.substr(3) : "press " + words, setting.where(), "").input;
  request.spec.observers.buttons.push_back(
      {key_bytes(key), fmt::format("{} = {}", key, target), press, release_of(press)});
}

}  // namespace

std::vector<Option> host_options() {
  return {
      {Topic::source, "firmware", "FILE", Option::kOne, kInFile | kTest,
       "the ELF or Intel HEX file that a scenario runs",
       [](Request& to, const Setting& given) {
         to.spec.host.mcu.firmware = read_source(to, given, Kind::firmware);
         to.spec.host.mcu.firmware_line = given.line;
       }},
      {Topic::source, "capture", "FILE", Option::kOne, kInFile | kTest, "the capture that a scenario replays",
       [](Request& to, const Setting& given) {
         to.spec.host.capture.path = read_source(to, given, Kind::capture);
         to.spec.host.capture.line = given.line;
       }},
      // with_board() has put the file's options in its place.
      {Topic::source, "board", "FILE", Option::kOne, kEveryCommand,
       "these options as 'key = value' lines; the command line wins", nullptr},
      {Topic::source, "for", "TIME", Option::kOne, kEveryCommand,
       "simulated time from power-on (1s; the whole of a capture)",
       [](Request& to, const Setting& given) { to.spec.script.duration = parse_time(given.value); }},

      {Topic::mcu, "mcu", "NAME", Option::kOne, kMcuCommands, "the processor (from the ELF)",
       [](Request& to, const Setting& given) {
         to.spec.host.mcu.name = trim(given.value);
         to.spec.host.mcu.name_line = given.line;
       }},
      {Topic::mcu, "clock", "FREQ", Option::kOne, kMcuCommands, "its clock (16MHz); an STM32's crystal (8MHz)",
       [](Request& to, const Setting& given) { to.spec.host.mcu.clock = parse_clock(given.value); }},
      {Topic::mcu, "startup", "TIME", Option::kOne, kMcuCommands,
       "when it leaves reset, after power-on (AVR 65ms, others 0)",
       [](Request& to, const Setting& given) { to.spec.host.mcu.startup = parse_time(given.value); }},
      {Topic::mcu, "fuses", "LOW,HIGH,EXT", Option::kOne, kMcuCommands,
       "an AVR's fuse bytes, or one as high=0xD9 (from the ELF)", set_fuses},
      {Topic::mcu, "pin", "PIN=LEVEL", Option::kMany, kMcuCommands, "hold an input pin at 0 or 1",
       [](Request& to, const Setting& given) { add_held_input(to, given, "set", "PD7=0"); }},
      {Topic::mcu, "adc", "N=VOLTS", Option::kMany, kMcuCommands, "hold an ADC channel at a voltage",
       [](Request& to, const Setting& given) { add_held_input(to, given, "adc", "0=2.5V"); }},
      {Topic::mcu, "at", "'TIME STEP'", Option::kMany, kMcuCommands,
       R"(uart, press, set, adc or reset at a time: --at '1s uart "hi\r"')", add_timed_step},
      {Topic::mcu, "button", "KEY=PIN", Option::kMany, kRun | kInFile,
       "with --live, a key pulls a pin low; or KEY=PIN:high, or KEY=adcN:VOLTS", add_button},

      {Topic::capture, "power-on", "TIME", Option::kOne, kCaptureCommands,
       "when in the capture the display got power (long before)",
       [](Request& to, const Setting& given) { to.spec.host.capture.power_on = parse_signed_time(given.value); }},
      {Topic::capture, "sample-rate", "FREQ", Option::kOne, kCaptureCommands,
       "the analyser's rate, if the file does not state it",
       [](Request& to, const Setting& given) { to.spec.host.capture.sample_rate = parse_frequency(given.value); }},
      {Topic::capture, "time-unit", "UNIT", Option::kOne, kCaptureCommands,
       "of a CSV's times, if the file does not state it",
       [](Request& to, const Setting& given) { to.spec.host.capture.time_exponent = parse_time_unit(given.value); }},

      {Topic::checks, "pace", "TIME", Option::kOne, kInFile | kBatchCommands,
       "steps that drive the bus wait this long after each transfer, or 'poll'",
       [](Request& to, const Setting& given) {
         to.spec.script.pace.polls = lower(given.value) == "poll";
         if (!to.spec.script.pace.polls) to.spec.script.pace.wait = parse_time(given.value);
       }},
  };
}

}  // namespace lcdvp
