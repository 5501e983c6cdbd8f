#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "assembly/assembly.h"
#include "capture/player.h"
#include "cli/plan.h"
#include "firmware/firmware.h"
#include "firmware/source_lines.h"
#include "lcdvp/boards/character_display.h"
#include "lcdvp/boards/display_part.h"
#include "lcdvp/boards/panel.h"
#include "support/error.h"
#include "support/quantity.h"
#include "support/text.h"
#include "targets.h"

namespace lcdvp {
namespace {

/// The parsers read files. This one is in a folder of its own, which goes when the process ends.
std::string as_file(const std::string& bytes) {
  static const struct Folder {
    std::filesystem::path path = std::filesystem::temp_directory_path() / ("lcdvp-fuzz-" + std::to_string(getpid()));
    Folder() { std::filesystem::create_directory(path); }
    ~Folder() { std::filesystem::remove_all(path); }
  } kFolder;
  const std::filesystem::path path = kFolder.path / "input";
  std::filesystem::remove(path);  // Truncating would make some file systems write to the disk.
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

/// Any exception but `Refusal` is a fault.
template <class Refusal = Error, class Action>
bool accepts(const Action& action) {
  try {
    action();
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

/// Through the reader alone, whatever its channels are called, and then through the wiring into a chip.
template <auto kOpen>
bool fuzz_capture(const std::string& input) {
  CaptureSpec spec;
  spec.path = as_file(input);
  const bool is_read = accepts([&] {
    const std::unique_ptr<CaptureReader> reader = kOpen(spec.path, spec);
    std::vector<PinMask> pins_by_channel(reader->channels().size());
    for (std::size_t i = 0; i < std::min(pins_by_channel.size(), pin::kCount); ++i) pins_by_channel[i] = pin::bit(i);
    promise(reader->sample_period([](double) {}) >= Time{}, "the sample period is negative");
    reader->select(pins_by_channel);
    Pins pins;
    for (Time at{}, last{}; reader->next(at, pins); last = at) {
      promise(at >= last && at <= kLongestTime, "the times are out of order or out of range");
    }
  });
  return is_read && accepts([&] {
           CircuitSpec wired;
           CharacterConfig& config = std::get<CharacterBoardConfig>(wired.displays[0].board).chip = quick_config();
           if (input.size() % 2 == 1) config.start.emplace().mode.eight_bit = false;
           CapturePlayer player(spec, wired);
           CharacterDisplayModel display(*wired.displays[0].character());
           DirectLink link(display.bus());
           DisplayPart part(display, link);
           Circuit circuit;
           const Assembly assembly(wired, player, {&part}, circuit);
           player.start();
           circuit.start(player.traits());
           circuit.finish(player.run_until(kNever).value_or(kLongestTime));
         });
}

bool fuzz_hex(const std::string& input) {
  return accepts([&] { load_hex(as_file(input)); });
}

bool fuzz_sdcc_debug_file(const std::string& input) {
  return accepts([&] { static_cast<void>(read_sdcc_debug_file(as_file(input))->frames({0, 0x65, 0xFFFF})); });
}

bool fuzz_scenario(const std::string& input) {
  // Without separators, every path that the scenario names stays in the input's own folder.
  std::string confined = input;
  std::replace_if(
      confined.begin(), confined.end(), [](char letter) { return letter == '/' || letter == '\\'; }, '_');
  return accepts([&] { make_plan(read_scenario(as_file(confined)), "fuzz"); });
}

bool fuzz_glyphs(const std::string& input) {
  return accepts<std::invalid_argument>([&] { CharacterRom::parse(input); });
}

bool fuzz_quantity(const std::string& input) {
  const std::string shown = printable(input);
  promise(shown.find('\x1B') == std::string::npos, "an escape character reaches the terminal");
  accepts([&] { unescape(input); });
  const std::array accepted{
      accepts([&] { promise(std::chrono::abs(parse_signed_time(input)) <= kLongestTime, "a time is too long"); }),
      accepts([&] { promise(parse_frequency(input).hertz >= 1, "a frequency is below 1 Hz"); }),
      accepts([&] { promise(parse_voltage(input).volts >= 0, "a voltage is negative"); }),
      accepts([&] { promise(parse_number(input, 0, 255) <= 255, "a number is out of its range"); }),
      accepts<std::invalid_argument>([&] { Panel::parse(input); })};
  return std::count(accepted.begin(), accepted.end(), true) > 0;
}

}  // namespace

const std::map<std::string, FuzzTarget>& fuzz_targets() {
  static const std::map<std::string, FuzzTarget> kTargets{{"vcd", fuzz_capture<open_vcd>},
                                                          {"csv", fuzz_capture<open_csv>},
                                                          {"sigrok", fuzz_capture<open_sigrok>},
                                                          {"hex", fuzz_hex},
                                                          {"scenario", fuzz_scenario},
                                                          {"glyphs", fuzz_glyphs},
                                                          {"quantity", fuzz_quantity},
                                                          {"cores", fuzz_cores},
                                                          {"gdb", fuzz_gdb},
                                                          {"cdb", fuzz_sdcc_debug_file}};
  return kTargets;
}

}  // namespace lcdvp
