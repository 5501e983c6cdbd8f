// The table of options, behind the command line, board files and scenarios.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lcdvp {

struct Request;
struct Setting;

/// Bits, so that an option can name several.
enum Command : std::uint8_t { kRun = 1, kReplay = 2, kSweep = 4, kTest = 8, kInFile = 16, kExec = 32, kStress = 64 };

constexpr unsigned kEveryCommand = kRun | kReplay | kSweep | kTest | kInFile | kExec | kStress;
constexpr unsigned kInputCommands = kEveryCommand & ~kReplay;
constexpr unsigned kMcuCommands = kInputCommands & ~kExec;
constexpr unsigned kCaptureCommands = kEveryCommand & ~kRun & ~kExec & ~kStress;
constexpr unsigned kSingleCommands = kRun | kReplay | kExec | kInFile;
constexpr unsigned kBatchCommands = kSweep | kTest | kStress;
/// Beside the commands: each display has its own, as a key of --part NAME:display.
constexpr unsigned kPerDisplay = 0x100;

/// The parts of the help, in order.
enum class Topic : std::uint8_t {
  source,
  display,
  wiring,
  drive,
  mcu,
  program,
  inputs,
  capture,
  checks,
  output,
  trace,
  batch
};

/// Options are read in the order of the table, those of the run before those of the displays, whatever their order on
/// the command line. So a setter may rely on the rows above it.
struct Option {
  enum Takes : std::uint8_t { kNothing, kOne, kMany };

  Topic topic;
  const char* name;
  const char* value;  ///< For the help.
  Takes takes;
  unsigned commands;
  const char* help;
  /// Throws an exception, which need not say where the option was given.
  void (*set)(Request& request, const Setting& setting);
};

const std::vector<Option>& all_options();

// The parts of the table.
std::vector<Option> host_options();
std::vector<Option> program_options();
std::vector<Option> input_options();
std::vector<Option> display_options();
std::vector<Option> wiring_options();
std::vector<Option> output_options();

/// Whatever the case, and with '_' or a space for '-'. Throws an Error, with the nearest name if there is one.
const Option& find_option(std::string_view typed, Command command);

const char* name_of(Command command);

/// The options of a command, by topic.
std::string options_help(Command command);

}  // namespace lcdvp
