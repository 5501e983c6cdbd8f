// The options that describe a display module.
#pragma once

#include <string>
#include <vector>

namespace lcdvp {

/// As --chip takes them: the character controllers, then "nt7108".
std::vector<std::string> chip_names();

}  // namespace lcdvp
