#include "output/vcd_writer.h"

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr std::size_t kBufferSize = 1 << 16;

/// Letters only: some readers take a code that starts with '#' or '$' for a time or a keyword.
std::string code_for(std::size_t index) {
  std::string code;
  do {
    const auto digit = static_cast<char>(index % 52);
    code += static_cast<char>(digit < 26 ? 'A' + digit : 'a' + digit - 26);
    index /= 52;
  } while (index != 0);
  return code;
}

/// The standard knows only 1, 10 and 100 of a unit.
std::string timescale_text(Time timescale) {
  std::int64_t count = timescale.count();
  std::size_t unit = 0;
  for (; count >= 1000; count /= 1000) ++unit;
  return fmt::format("{} {}", count, std::array{"ps", "ns", "us", "ms"}.at(unit));
}

}  // namespace

bool VcdWriter::is_timescale(Time time) {
  Time unit{1};
  while (unit < time && unit < 1ms) unit *= 10;
  return unit == time;
}

VcdWriter::VcdWriter(const std::string& path, Time timescale, Time from, Time to)
    : path_(path), file_(path), timescale_(timescale), from_(from), to_(to) {}

VcdWriter::Id VcdWriter::declare(Kind kind, const Group& group, const std::string& name, int width) {
  if (kind == Kind::text) width = 8 * kTextLength;
  if (kind == Kind::real) width = 64;
  Variable& variable = variables_.emplace_back(Variable{kind, group, name, width, code_for(variables_.size())});
  const char* first = kind == Kind::scalar ? "x" : kind == Kind::real ? "r0 " : "b0 ";
  variable.line = first + variable.code + '\n';
  return variables_.size() - 1;
}

// No $date, so that equal runs give equal files, and no $comment after the definitions, which PulseView cannot read.
void VcdWriter::write_header() {
  buffer_ += fmt::format("$version lcdvp $end\n$timescale {} $end\n", timescale_text(timescale_));
  std::vector<std::string> open;
  const auto enter = [&](const std::vector<std::string>& scopes) {
    while (open.size() > scopes.size() || !std::equal(open.begin(), open.end(), scopes.begin())) {
      buffer_ += "$upscope $end\n";
      open.pop_back();
    }
    while (open.size() < scopes.size()) {
      buffer_ += fmt::format("$scope module {} $end\n", open.emplace_back(scopes[open.size()]));
    }
  };
  for (const Variable& variable : variables_) {
    enter(split("lcdvp." + variable.group.scope, "."));
    const char* type = variable.kind == Kind::real ? "real" : "wire";
    const bool vector = variable.kind == Kind::number || variable.kind == Kind::text;
    buffer_ += fmt::format("$var {} {} {} {}{} $end\n", type, variable.width, variable.code, variable.name,
                           vector ? fmt::format(" [{}:0]", variable.width - 1) : "");
  }
  enter({});
  buffer_ += "$enddefinitions $end\n";

  now_ = from_;
  stamp();
  for (const Variable& variable : variables_) buffer_ += variable.line;
}

void VcdWriter::move_to(Time at) {
  if (phase_ == Phase::before && at > from_) {
    write_header();
    phase_ = Phase::inside;
  }
  if (phase_ == Phase::inside && at > to_) phase_ = Phase::after;
  now_ = std::max(now_, std::min(at, to_));
  stamp_due_ = true;
}

void VcdWriter::stamp() {
  stamp_due_ = false;
  const std::int64_t tick = (now_ + timescale_ / 2) / timescale_;
  if (tick <= last_tick_) return;
  last_tick_ = tick;
  const fmt::format_int digits(tick);
  buffer_ += '#';
  buffer_.append(digits.data(), digits.size());
  buffer_ += '\n';
}

void VcdWriter::emit(const Variable& variable) {
  if (phase_ != Phase::inside) return;
  if (stamp_due_) stamp();
  buffer_ += variable.line;
  if (buffer_.size() >= kBufferSize) flush();
}

void VcdWriter::flush() {
  written_ += buffer_.size();
  file_.write(buffer_);
  buffer_.clear();
}

void VcdWriter::change_real(Variable& variable, double value) {
  auto known =
      std::find_if(real_texts_.begin(), real_texts_.end(), [&](const auto& text) { return text.first == value; });
  if (known == real_texts_.end()) known = real_texts_.emplace(known, value, fmt::format("r{:.9g} ", value));
  variable.value = value;
  variable.line.assign(known->second).append(variable.code) += '\n';
  emit(variable);
}

void VcdWriter::set_number(Id id, std::uint64_t value) {
  Variable& variable = variables_[id];
  if (variable.kind == Kind::scalar) return set_level(id, value != 0 ? '1' : '0');
  if (std::exchange(variable.value, static_cast<double>(value)) == static_cast<double>(value)) return;
  variable.line = fmt::format("b{:b} {}\n", value, variable.code);
  emit(variable);
}

void VcdWriter::set_text(Id id, std::string_view text) {
  Variable& variable = variables_[id];
  variable.line = "b";
  for (const char letter : text.substr(0, kTextLength)) {
    for (int bit = 7; bit >= 0; --bit) variable.line += (letter >> bit & 1) != 0 ? '1' : '0';
  }
  variable.line += ' ' + variable.code + '\n';
  emit(variable);
}

void VcdWriter::check() const {
  file_.check();
  if (written_ > kLargestFile) {
    throw Error("{} would be larger than {} GiB; narrow it with --trace-window or --trace", path_, kLargestFile >> 30);
  }
}

void VcdWriter::finish(Time end) {
  if (phase_ == Phase::before) {
    from_ = std::min(from_, end);
    write_header();
  }
  now_ = std::max(now_, std::min(end, to_));
  stamp();
  flush();
  file_.commit();
}

}  // namespace lcdvp
