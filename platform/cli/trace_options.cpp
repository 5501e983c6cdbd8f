#include "cli/trace_options.h"

#include <algorithm>

#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

void parse_groups(const std::string& text, TraceSpec& trace) {
  trace.bus = trace.state = false;
  const std::vector<std::string> words = split(text, ",; ");
  if (words.empty()) throw Error("name what to trace: bus, state or drive");
  for (const std::string& word : words) {
    const std::size_t group = choose(word, {"bus", "state", "drive"}, "trace");
    (group == 0 ? trace.bus : group == 1 ? trace.state : trace.drive) = true;
  }
}

void parse_window(const std::string& text, TraceSpec& trace) {
  const std::size_t dots = text.find("..");
  if (dots == std::string::npos) throw Error("'{}' is not FROM..TO, such as 100ms..120ms or 1s..", excerpt(text));
  const std::string_view from = trim(std::string_view(text).substr(0, dots));
  const std::string_view to = trim(std::string_view(text).substr(dots + 2));
  if (!from.empty()) trace.from = parse_time(from);
  if (!to.empty()) trace.to = parse_time(to);
  if (trace.to <= trace.from) throw Error("the window must end after it starts");
}

Time parse_timescale(const std::string& text) {
  const Time wanted = parse_time(text);
  for (Time unit{1}; unit <= 1ms; unit *= 10) {
    if (unit == wanted) return unit;
  }
  throw Error("a timescale is a power of ten from 1ps to 1ms");
}

}  // namespace

std::optional<TraceSpec> read_trace(const Settings& settings) {
  const Setting* file = settings.one("vcd");
  if (file == nullptr) {
    // A board file may say how to trace, for the runs that ask for one.
    for (const char* name : {"trace", "trace-window", "trace-dot", "timescale"}) {
      for (const Setting& setting : settings.all(name)) {
        if (setting.line.empty()) throw Error("{} needs --vcd FILE", setting.where());
      }
    }
    return std::nullopt;
  }
  TraceSpec trace{file->path()};
  if (trace.path == "-") throw Error("{}: a trace cannot go to standard output; name a file", file->where());
  if (const Setting* groups = settings.one("trace")) groups->read([&](const auto& text) { parse_groups(text, trace); });
  if (const Setting* window = settings.one("trace-window")) {
    window->read([&](const auto& text) { parse_window(text, trace); });
  }
  trace.timescale = settings.get("timescale", parse_timescale).value_or(trace.timescale);
  trace.drive = trace.drive || !settings.all("trace-dot").empty();
  return trace;
}

void read_traced_dots(const Settings& settings, const Panel& panel, TraceSpec& trace) {
  const int cell_height = panel.kind == Panel::Kind::tall ? 11 : 8;
  const int width = panel.graphic() ? panel.columns : panel.columns * Glyph::kColumns;
  const int height = panel.graphic() ? panel.rows : panel.rows * cell_height;
  for (const Setting& dot : settings.all("trace-dot")) {
    dot.read([&](const std::string& text) {
      const std::vector<std::string> numbers = split(text, ",; ");
      if (numbers.size() != 2) throw Error("'{}' is not X,Y, such as 0,0 for the top left dot", excerpt(text));
      const std::pair<int, int> place(parse_number(numbers[0], 0, width - 1), parse_number(numbers[1], 0, height - 1));
      if (std::count(trace.dots.begin(), trace.dots.end(), place) == 0) trace.dots.push_back(place);
    });
  }
}

}  // namespace lcdvp
