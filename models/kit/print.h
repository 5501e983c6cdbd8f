// Pictures and findings as text, for a testbench's output.
#pragma once

#include <iosfwd>

#include "lcdvp/glass/picture.h"
#include "lcdvp/rules/finding_log.h"

namespace lcdvp {

/// The text in a frame, or the dots of a graphic panel. Each line ends with a newline.
std::ostream& operator<<(std::ostream& stream, const Picture& picture);

/// One line for each kind of finding.
std::ostream& operator<<(std::ostream& stream, const FindingLog& findings);

}  // namespace lcdvp
