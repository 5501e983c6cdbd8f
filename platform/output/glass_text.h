// The glass as lines for a terminal.
#pragma once

#include <string>
#include <vector>

#include "lcdvp/glass/picture.h"

namespace lcdvp {

using Lines = std::vector<std::string>;

/// Rows of any text, made printable, in a frame.
Lines framed(const Lines& rows);

/// The dots in a frame: as half blocks, or as Braille patterns if those need more than `columns`.
Lines framed_dots(const Picture& picture, std::size_t columns);

/// Two blocks of lines under their titles.
Lines side_by_side(const std::string& left_title, const Lines& left, const std::string& right_title,
                   const Lines& right);

/// One string, each line after `indent`.
std::string joined(const Lines& lines, const std::string& indent = "");

}  // namespace lcdvp
