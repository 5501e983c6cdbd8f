#include "lcdvp/kit/print.h"

#include <algorithm>
#include <ostream>

namespace lcdvp {

std::ostream& operator<<(std::ostream& stream, const Picture& picture) {
  const bool as_text = !picture.text.empty() && picture.cell_width > 0;
  const std::string edge = "+" + std::string(picture.width() / (as_text ? picture.cell_width : 1), '-') + "+\n";
  stream << edge;
  for (const std::string& row : as_text ? picture.text : picture.pixels) stream << '|' << row << "|\n";
  return stream << edge;
}

std::ostream& operator<<(std::ostream& stream, const FindingLog& findings) {
  if (findings.entries().empty()) return stream << "no findings\n";
  const auto& entries = findings.entries();
  const bool several = std::any_of(entries.begin(), entries.end(), [&](const FindingLog::Entry& entry) {
    return entry.first.instance != entries[0].first.instance;
  });
  for (const FindingLog::Entry& entry : entries) {
    const Finding& first = entry.first;
    stream << name_of(first.severity()) << ' ' << info(first.rule).name << (several ? " on " + first.instance : "")
           << " at " << to_text(first.at, 6) << ": " << first.message
           << (entry.count > 1 ? " (" + std::to_string(entry.count) + " times)\n" : "\n");
  }
  return stream;
}

}  // namespace lcdvp
