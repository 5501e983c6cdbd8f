#include "lcdvp/output/report.h"

#include <algorithm>

#include "lcdvp/bus/silence.h"
#include "output/collect.h"
#include "output/json_report.h"
#include "output/platform_host.h"
#include "output/png.h"
#include "output/text_report.h"
#include "support/error.h"
#include "support/output_file.h"

namespace lcdvp {

void write_png(const Picture& picture, const std::string& path, bool backlight) {
  if (picture.width() == 0) throw Error("cannot write {}: the picture has no dots", path);
  write_file(path, encode_png(picture, backlight));
}

Report::Report(const std::vector<Board*>& boards, const ReportConfig& config) : result_(std::make_shared<RunResult>()) {
  if (boards.empty()) throw Error("a report needs a board");
  result_->host = config.host;
  std::vector<FindingLog::Entry> entries;
  std::vector<StrobeDecoder*> chips;
  bool silence_noted = false;
  for (Board* board : boards) {
    board->finish();
    chips = board->bus().decoders(chips);
    silence_noted = silence_noted || board->display().findings().count(Rule::no_traffic) > 0;
  }
  if (!silence_noted) report_silence(chips, KernelTime().now(), {});
  for (Board* board : boards) {
    result_->displays.push_back(display_result(*board));
    result_->simulated = std::max(result_->simulated, board->display().look(KernelTime().now()));
    const std::vector<FindingLog::Entry>& own = board->display().findings().entries();
    entries.insert(entries.end(), own.begin(), own.end());
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [](const auto& a, const auto& b) { return a.first.at < b.first.at; });
  for (const PlatformHost* host : PlatformHost::all()) {
    if (!result_->crash) result_->crash = host->crash();
    if (!result_->mcu) result_->mcu = host->state();
  }
  result_->names_instances = boards.size() > 1;
  result_->findings = reported_findings(entries, {config.allowed, config.strict}, config.source_of);
}

bool Report::ok() const { return result_->ok(); }

std::string Report::text(bool dots) const { return text_report(*result_, Terminal(-1), dots); }

std::string Report::json() const { return run_json(*result_); }

}  // namespace lcdvp
