#include "output/glass_text.h"

#include <algorithm>
#include <array>

#include "lcdvp/glass/utf8.h"
#include "output/terminal.h"
#include "support/text.h"

namespace lcdvp {
namespace {

std::size_t widest(const Lines& lines) {
  std::size_t width = 0;
  for (const std::string& line : lines) width = std::max(width, display_width(line));
  return width;
}

/// The rows of dots, with an unlit one between cells.
Lines with_gaps(const Picture& picture) {
  if (picture.cell_width == 0) return picture.pixels;
  Lines rows;
  for (int y = 0; y < picture.height(); ++y) {
    if (y > 0 && y % picture.cell_height == 0) rows.insert(rows.end(), 2, std::string(rows[0].size(), '.'));
    std::string& row = rows.emplace_back();
    for (int x = 0; x < picture.width(); x += picture.cell_width) {
      row += (x > 0 ? "." : "") + picture.pixels[y].substr(x, picture.cell_width);
    }
  }
  return rows;
}

}  // namespace

Lines framed(const Lines& rows) {
  Lines lines(rows.size());
  std::transform(rows.begin(), rows.end(), lines.begin(), printable);
  const std::size_t width = widest(lines);
  for (std::string& line : lines) line = "│" + padded(line, width) + "│";
  std::string edge;
  for (std::size_t i = 0; i < width; ++i) edge += "─";
  lines.insert(lines.begin(), "┌" + edge + "┐");
  lines.push_back("└" + edge + "┘");
  return lines;
}

Lines framed_dots(const Picture& picture, std::size_t columns) {
  const Lines dots = with_gaps(picture);
  const std::size_t width = dots.empty() ? 0 : dots[0].size();
  const auto lit = [&](std::size_t x, std::size_t y) { return y < dots.size() && x < width && dots[y][x] == '#'; };
  const bool braille = width + 2 > columns;
  constexpr std::array<unsigned, 8> kBrailleBits{0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};

  Lines lines;
  for (std::size_t y = 0; y < dots.size(); y += braille ? 4 : 2) {
    std::u32string line;
    for (std::size_t x = 0; x < width; x += braille ? 2 : 1) {
      char32_t pattern = 0x2800;
      for (std::size_t i = 0; braille && i < kBrailleBits.size(); ++i) {
        pattern |= lit(x + i % 2, y + i / 2) ? kBrailleBits[i] : 0;
      }
      line += braille ? pattern : U" ▀▄█"[(lit(x, y) ? 1 : 0) + (lit(x, y + 1) ? 2 : 0)];
    }
    lines.push_back(to_utf8(line));
  }
  return framed(lines);
}

Lines side_by_side(const std::string& left_title, const Lines& left, const std::string& right_title,
                   const Lines& right) {
  const std::size_t width = std::max(widest(left), left_title.size()) + 2;
  Lines lines{padded(left_title, width) + right_title};
  for (std::size_t row = 0; row < std::max(left.size(), right.size()); ++row) {
    const std::string start = row < left.size() ? left[row] : "";
    lines.push_back(row < right.size() ? padded(start, width) + right[row] : start);
  }
  return lines;
}

std::string joined(const Lines& lines, const std::string& indent) {
  std::string text;
  for (const std::string& line : lines) text += indent + line + '\n';
  return text;
}

}  // namespace lcdvp
