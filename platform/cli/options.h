// The one table of options, behind the command line, board files and scenarios.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lcdvp {

/// Bits, so that an option can name several.
enum Command : std::uint8_t { kRun = 1, kReplay = 2, kSweep = 4, kTest = 8, kInFile = 16 };

struct Option {
  enum class Takes : std::uint8_t { nothing, one, many };

  const char* group;
  const char* name;
  const char* value;  ///< For the help.
  Takes takes;
  unsigned commands;
  const char* help;
};

const std::vector<Option>& all_options();

/// Whatever the case, and with '_' or a space for '-'. Throws an Error, with the nearest name if there is one.
const Option& find_option(std::string_view typed, Command command);

const char* name_of(Command command);

/// The options of a command, in groups.
std::string options_help(Command command);

}  // namespace lcdvp
