// Pictures as PNG files that look like a module's glass, and the way back from such a file to its dots.
#pragma once

#include <string>
#include <vector>

#include "lcdvp/glass/picture.h"

namespace lcdvp {

constexpr std::size_t kLargestPicture = 64 << 20;

std::string encode_png(const Picture& picture, bool backlight = true);

/// `actual`, with the dots that only `expected` has in blue and those that it lacks in red.
std::string encode_difference_png(const std::vector<std::string>& expected, const Picture& actual);

/// The dots of a picture of the same panel as `like`: one that encode_png() wrote, in any colour format, or a plain
/// drawing of one pixel a dot; either may be enlarged by a whole factor. Throws an Error.
std::vector<std::string> read_png_dots(const std::string& path, const Picture& like);

}  // namespace lcdvp
