// Everything that decides a run. The same spec gives the same result.
#pragma once

#include <set>
#include <variant>

#include "lcdvp/backpack/pin_map.h"
#include "lcdvp/boards/board_config.h"
#include "run/wiring.h"
#include "scenario/step.h"
#include "support/error.h"

namespace lcdvp {

struct McuSpec {
  std::string name;  ///< Empty to take it from the ELF.
  Frequency clock{16e6};
  bool clock_given = false;
  std::optional<Time> startup;  ///< What the family's factory settings give, if unset.
  bool trace_calls = false;
  std::string name_line{};  ///< "menu.lcd:3", for messages. Empty on the command line, as are the lines below.
};

struct CaptureSpec {
  std::optional<Frequency> sample_rate;
  std::optional<int> time_exponent;  ///< For times without a unit: the power of ten that makes them picoseconds.
  std::optional<Time> power_on;      ///< On the capture's own time axis.
};

struct BackpackSpec {
  std::uint8_t address = 0x27;
  BackpackMap map = kBackpackMaps[0];
};

struct TraceSpec {
  std::string path;
  bool bus = true;
  bool state = true;
  bool drive = false;
  Time from{};
  Time to = kNever;
  Time timescale = 1ns;
  std::vector<std::pair<int, int>> dots{};  ///< x and y, from 0.
};

struct RunSpec {
  enum class Kind : std::uint8_t { firmware, capture, steps };
  enum class LinkKind : std::uint8_t { signals, tlm };

  Kind kind = Kind::firmware;
  std::string source;
  std::string source_line;
  McuSpec mcu;
  CaptureSpec capture;

  std::variant<CharacterBoardConfig, GraphicBoardConfig> board;
  std::string rom_name;
  Wiring wiring;
  std::map<PinMask, std::string> wire_lines;
  std::optional<BackpackSpec> backpack;
  std::optional<unsigned> fsmc_line;  ///< The address line that RS is on.
  LinkKind link = LinkKind::tlm;

  std::optional<Time> duration;
  Time cut_off = kNever;  ///< Ends the run whatever else is left to do.
  std::optional<Time> wall_clock_limit;
  std::vector<TimedInput> inputs;
  std::vector<Step> steps;
  std::optional<Time> pace;  ///< For steps that drive the bus: the wait after each transfer.
  bool polls = false;        ///< Those steps poll the busy flag after each transfer instead.

  std::vector<Step> final_expectations;  ///< Judged when the run has ended.
  std::set<Rule> allowed;
  bool strict = false;
  bool stop_on_error = false;
  bool update_pictures = false;

  std::optional<TraceSpec> trace;
  int log_descriptor = -1;  ///< Where each transfer is printed.
  bool record = false;      ///< Keeps screens, transfers and waveforms for the page.
  bool progress = false;
  int live_descriptor = -1;  ///< The terminal of the live view.
  std::vector<Button> buttons;

  [[nodiscard]] bool live() const { return live_descriptor >= 0; }
  [[nodiscard]] const CharacterBoardConfig* character() const { return std::get_if<CharacterBoardConfig>(&board); }
  [[nodiscard]] const GraphicBoardConfig* graphic() const { return std::get_if<GraphicBoardConfig>(&board); }
  [[nodiscard]] const BoardConfig& common() const;
  [[nodiscard]] const char* chip_name() const { return graphic() != nullptr ? "NT7108" : character()->profile->name; }
  [[nodiscard]] Voltage vdd() const { return graphic() != nullptr ? graphic()->chip.vdd : character()->chip.vdd; }
  [[nodiscard]] Frequency fosc() const;

  /// The module's own pins, and those that the host is wired to: the same, unless there is a backpack.
  [[nodiscard]] Connector module_connector() const;
  [[nodiscard]] Connector connector() const;

  /// Whether a finding of this rule fails the run.
  [[nodiscard]] bool fails_on(Rule rule) const;
};

}  // namespace lcdvp
