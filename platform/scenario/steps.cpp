#include "scenario/steps.h"

#include <filesystem>

#include "support/error.h"
#include "support/text.h"

namespace lcdvp {

Steps::Steps(const std::string& path) : source_(std::make_shared<Source>()) {
  source_->path = path;
  source_->folder = std::filesystem::path(path).parent_path();
}

void Steps::add(std::string_view line, std::size_t number) {
  source_->kinds |= std::uint64_t{1} << static_cast<unsigned>(parse_step(line, "", source_->folder).kind);
  source_->lines.push_back({static_cast<std::uint32_t>(source_->text.size()), static_cast<std::uint32_t>(number)});
  source_->text += line;
}

Step Steps::at(std::size_t index) const {
  const std::vector<Line>& lines = source_->lines;
  const std::size_t end = index + 1 < lines.size() ? lines[index + 1].start : source_->text.size();
  const std::string_view line = std::string_view(source_->text).substr(lines[index].start, end - lines[index].start);
  Step step = parse_step(line, fmt::format("{}:{}", source_->path, lines[index].number), source_->folder);
  if (step.display_name.empty() || displays_.empty() || !step.about_a_display()) return step;
  step.display = at_line(step.where, [&] { return choose(step.display_name, displays_, "display"); });
  step.display_name = displays_[step.display];
  return step;
}

bool Steps::any(bool (Step::*holds)() const) const {
  Step step;
  for (unsigned kind = 0; source_->kinds >> kind != 0; ++kind) {
    step.kind = static_cast<Step::Kind>(kind);
    if ((source_->kinds >> kind & 1) != 0 && (step.*holds)()) return true;
  }
  return false;
}

}  // namespace lcdvp
