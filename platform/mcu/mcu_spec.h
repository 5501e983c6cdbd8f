// What decides an MCU's run.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "lcdvp/rules/units.h"

namespace lcdvp {

struct McuSpec {
  std::string firmware;
  std::string name;  ///< Empty to take it from the firmware.
  std::optional<Frequency> clock;
  std::optional<Time> startup;  ///< Both are the family's usual ones, if unset.
  Voltage supply{5};
  std::map<unsigned, std::uint8_t> fuses;  ///< By their addresses. They take the place of the image's.
  std::string eeprom;                      ///< A file, which takes the place of the image's.
  bool trace_calls = false;
  bool plain_stepping = false;
  bool without_pull_ups = false;
  std::string simulators;  ///< As for find_simulators().

  // "menu.lcd:3", for messages. Empty on the command line.
  std::string firmware_line;
  std::string name_line;
  std::string fuses_where;
  std::string eeprom_where;
};

}  // namespace lcdvp
