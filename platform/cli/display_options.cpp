#include "cli/display_options.h"

#include <algorithm>
#include <filesystem>

#include "report/glass_text.h"
#include "support/input_file.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

/// Far outside every datasheet, where `operating-range` would be the least of it.
constexpr Range<Frequency> kOscillators{kilohertz(1), kilohertz(20000)};

std::optional<Frequency> read_oscillator(const Settings& settings, const OscillatorCorners& corners) {
  return settings.get("fosc", [&](const std::string& value) {
    const std::string word = lower(trim(value));
    if (word == "slowest") return corners.slowest;
    if (word == "typical") return corners.typical;
    if (word == "fastest") return corners.fastest;
    const Frequency frequency = parse_frequency(value);
    if (kOscillators.contains(frequency)) return frequency;
    throw Error("{} is no oscillator for these chips; give {} to {}, such as 270kHz", to_text(frequency),
                to_text(kOscillators.min), to_text(kOscillators.max));
  });
}

Voltage parse_supply(const std::string& text) {
  const Voltage voltage = parse_voltage(text);
  if (voltage.volts <= 0) throw Error("the display needs a supply above 0 V, such as 5V or 3.3V");
  return voltage;
}

CharacterStart parse_initial(const std::string& text) {
  CharacterStart start;
  CharacterMode& mode = start.mode;
  for (const std::string& word : split(text, ",;")) {
    const std::string name = squeeze(word);
    if (name == "4bit" || name == "8bit") {
      mode.eight_bit = name == "8bit";
    } else if (name == "1line" || name == "2line" || name == "2lines") {
      mode.two_lines = name != "1line";
    } else if (name == "5x8" || name == "5x11") {
      mode.tall_font = name == "5x11";
    } else if (name == "on" || name == "off" || name == "displayon" || name == "displayoff") {
      mode.display_on = ends_with(name, "on");
    } else if (name == "cursor") {
      mode.cursor_on = true;
    } else if (name == "blink") {
      mode.blink_on = true;
    } else {
      throw Error("unknown mode '{}'; choose from 4-bit, 8-bit, 1-line, 2-line, 5x8, 5x11, on, off, cursor or blink",
                  excerpt(word));
    }
  }
  if (mode.two_lines && mode.tall_font) throw Error("the 5x11 font needs 1-line");
  return start;
}

std::vector<ChainLink> parse_chain(const std::string& text) {
  std::vector<ChainLink> chain;
  if (lower(trim(text)) == "none") return chain;
  for (const std::string& item : split(text, ",;")) {
    ChainLink& link = chain.emplace_back();
    const std::vector<std::string> words = split(item, "+");
    link.type = static_cast<DriverType>(choose(words.empty() ? item : words[0], {"nt7065b", "nt7063b"}, "driver"));
    for (std::size_t i = 1; i < words.size(); ++i) {
      (choose(words[i], {"shl", "backwards"}, "wiring") == 0 ? link.shl : link.backwards) = true;
    }
  }
  if (chain.size() > 16) throw Error("a chain has at most 16 drivers");
  return chain;
}

/// Any maker's mask serves on any chip, as a mask option would.
const char* builtin_glyphs_for(const std::string& typed) {
  for (const CharacterProfile* profile : kCharacterProfiles) {
    for (const RomOption& rom : profile->roms) {
      if (rom.name != nullptr && upper(trim(typed)) == rom.name) return rom.glyphs;
    }
  }
  return nullptr;
}

void read_rom(const Setting& setting, CharacterBoardConfig& board, std::string& name) {
  if (const char* glyphs = builtin_glyphs_for(setting.value)) {
    board.chip.rom = std::make_shared<CharacterRom>(CharacterRom::builtin(glyphs));
    name = fmt::format("{} as a mask option", glyphs);
    for (const RomOption& rom : board.profile->roms) {
      if (rom.name != nullptr && std::string_view(rom.glyphs) == glyphs) name = rom.name;
    }
    return;
  }
  const std::string path = setting.path();
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored)) {
    throw Error("{}: '{}' is neither a ROM (0A, 0B, 0E, F00 or F01) nor a glyph file", setting.where(), excerpt(path));
  }
  const std::string text = joined(read_lines(path));
  try {
    board.chip.rom = std::make_shared<CharacterRom>(CharacterRom::parse(text));
  } catch (const std::invalid_argument& error) {
    throw Error("{}: {}", path, error.what());
  }
  name = std::filesystem::path(path).filename();
}

CharacterBoardConfig read_character(const Settings& settings, const CharacterProfile& profile, std::string& rom_name) {
  settings.refuse({"select", "adc-pin", "busy-periods"}, "applies only to a graphic panel, such as --panel 128x64");
  CharacterBoardConfig board;
  CharacterConfig& chip = board.chip;
  board.profile = &profile;
  chip.vdd = settings.get("vdd", parse_supply).value_or(chip.vdd);
  chip.fosc = read_oscillator(settings, profile.at(chip.vdd).oscillator);
  chip.failed_reset = settings.get("failed-reset", [](const auto& seed) { return parse_number(seed, 0, UINT32_MAX); });
  chip.dropped_strobe_moves_phase = settings.choice("dropped-nibble", {"ignored", "counts"}).value_or(0) == 1;
  chip.waveform = static_cast<Waveform>(settings.choice("waveform", {"a", "b"}).value_or(1));
  chip.start = settings.get("initial", parse_initial);
  if (chip.start)
    settings.refuse({"power-on", "failed-reset"}, "contradicts --initial: the display was running already");
  board.supply = static_cast<Supply>(settings.choice("supply", {"external", "doubler", "built-in"}).value_or(0));
  board.driver = static_cast<DriverType>(settings.choice("driver", {"nt7065b", "nt7063b"}).value_or(0));
  board.chain = settings.get("chain", parse_chain);
  rom_name = profile.roms[0].name;
  if (const Setting* rom = settings.one("rom")) read_rom(*rom, board, rom_name);
  return board;
}

GraphicBoardConfig read_graphic(const Settings& settings) {
  settings.refuse({"rom", "failed-reset", "dropped-nibble", "waveform", "supply", "driver", "chain", "i2c"},
                  "applies only to a character panel");
  GraphicBoardConfig board;
  GraphicConfig& chip = board.chip;
  chip.vdd = settings.get("vdd", parse_supply).value_or(chip.vdd);
  chip.fosc = read_oscillator(settings, kNT7107Oscillator).value_or(chip.fosc);
  if (const auto periods = settings.choice("busy-periods", {"1", "2", "3"})) chip.busy_periods = *periods + 1;
  chip.display_on = settings.choice("initial", {"off", "on"}).value_or(0) == 1;
  board.select = static_cast<Select>(settings.choice("select", {"high", "low", "coded"}).value_or(0));
  board.adc = settings.choice("adc-pin", {"high", "low"}).value_or(0) == 0;
  return board;
}

}  // namespace

std::vector<std::string> chip_names() {
  std::vector<std::string> names(kCharacterProfiles.size() + 1, "nt7108");
  std::transform(kCharacterProfiles.begin(), kCharacterProfiles.end(), names.begin(),
                 [](const CharacterProfile* profile) { return lower(profile->name); });
  return names;
}

void read_display(const Settings& settings, Scan scan, RunSpec& spec) {
  const auto chip = settings.get("chip", [](const std::string& name) { return choose(name, chip_names(), "chip"); });
  const auto panel = settings.get("panel", [](const std::string& name) { return Panel::parse(name); });
  if (chip ? *chip == kCharacterProfiles.size() : panel && panel->graphic()) {
    spec.board = read_graphic(settings);
  } else {
    spec.board = read_character(settings, chip ? *kCharacterProfiles[*chip] : kST7066U, spec.rom_name);
  }
  std::visit(
      [&](auto& board) {
        board.panel = panel.value_or(board.panel);
        board.scan = scan;
        board.vlcd = settings.get("vlcd", parse_voltage);
        const Setting* blamed = panel ? settings.one("panel") : settings.one("chip");
        try {
          board.validate();
        } catch (const std::invalid_argument& error) {
          throw Error("{}{}", blamed == nullptr || blamed->line.empty() ? "" : blamed->line + ": ", error.what());
        }
      },
      spec.board);
}

}  // namespace lcdvp
