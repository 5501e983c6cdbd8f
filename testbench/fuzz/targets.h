// The fuzz targets. Each takes any bytes, and either accepts them or refuses them as the product would.
#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "lcdvp/character/config.h"
#include "support/error.h"

namespace lcdvp {

/// Returns whether the input was accepted. Throws std::logic_error if a promise is broken.
using FuzzTarget = bool (*)(const std::string& input);

/// By the name of the folder under inputs/.
const std::map<std::string, FuzzTarget>& fuzz_targets();

/// The default, with a ROM that is parsed only once.
inline CharacterConfig quick_config() {
  static const auto kRom = std::make_shared<const CharacterRom>(CharacterRom::builtin("0A"));
  CharacterConfig config;
  config.rom = kRom;
  return config;
}

bool fuzz_cores(const std::string& input);
bool fuzz_gdb(const std::string& input);
bool fuzz_parts(const std::string& input);
bool fuzz_program(const std::string& input);

/// The parsers read files. This one is in a folder of its own, which goes when the process ends.
std::string as_file(const std::string& bytes);
/// Without separators, no path in the text leads out of its folder.
std::string without_folders(std::string text);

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

inline void promise(bool kept, const char* what) {
  if (!kept) throw std::logic_error(what);
}

}  // namespace lcdvp
