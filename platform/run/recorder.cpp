#include "run/recorder.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/output_file.h"

namespace lcdvp {
namespace {

// In changes of the bus, around a finding.
constexpr std::size_t kStatesBefore = 24;
constexpr std::size_t kStatesAfter = 6;

}  // namespace

Recorder::Recorder(Board& board, const RunSink& sink, const RunSpec& spec) : board_(board), sink_(sink), spec_(spec) {}

void Recorder::on_transfer(const Core& core, const Transfer& transfer) {
  stirred_ = true;
  if (spec_.log_descriptor < 0 && log_.size() == kMostTransfers) {
    ++transfers_left_out_;
    return;
  }
  std::string text = core.describe(transfer) + (transfer.dropped ? "  DROPPED" : "");
  for (std::size_t chip = 0; board_.bus().size() > 1 && chip < board_.bus().size(); ++chip) {
    if (&board_.bus().core(chip) == &core) text.insert(0, fmt::format("chip {}: ", chip + 1));
  }
  if (line_ && transfer.read && transfer.target == Register::instruction && line_->text == text) {
    ++line_->repeats;
    return;
  }
  emit_line();
  line_ = {transfer.at, std::move(text), 1};
}

void Recorder::emit_line() {
  if (!line_) return;
  if (line_->repeats > 1) line_->text += fmt::format(" ({} times)", line_->repeats);
  if (spec_.log_descriptor >= 0) {
    unprinted_ += fmt::format("{:14.6f} ms  {}\n", static_cast<double>(line_->at.count()) / 1e9, line_->text);
    if (unprinted_.size() > 1 << 12) print();
  }
  if (spec_.record && log_.size() < kMostTransfers) {
    log_.push_back({line_->at, line_->text});
  } else {
    transfers_left_out_ += line_->repeats;
  }
  line_.reset();
}

void Recorder::print() { write_all(spec_.log_descriptor, std::exchange(unprinted_, "")); }

void Recorder::on_instant(Time at, const Pins& wires) {
  if (recent_.empty() || (recent_.back().pins != wires)) {
    stirred_ = true;
    recent_.push_back({at, wires});
    if (recent_.size() > kStatesBefore) recent_.pop_front();
    for (auto& waveform : waveforms_) {
      if (waveform.second.size() < kStatesBefore + kStatesAfter) waveform.second.push_back(recent_.back());
    }
  }
  const auto& entries = sink_.log().entries();
  if (std::exchange(findings_seen_, entries.size()) == entries.size()) return;
  for (const FindingLog::Entry& entry : entries) waveforms_.try_emplace(entry.first.at, recent_.begin(), recent_.end());
}

void Recorder::look(Time at) {
  if (!std::exchange(stirred_, false) && !board_.scans()) return;
  Picture picture = board_.picture();
  if (picture.pixels == last_pixels_) return;
  last_pixels_ = picture.pixels;
  picture.shades.clear();
  if (screens_.size() == kMostScreens) {
    screens_.pop_back();  // The last one is always the final picture.
    ++screens_left_out_;
  }
  screens_.push_back({at, std::move(picture)});
}

void Recorder::finish(RunResult& result) {
  emit_line();
  if (spec_.log_descriptor >= 0) print();
  if (!spec_.record) return;
  stirred_ = true;
  look(result.simulated);
  result.screens = std::move(screens_);
  result.screens_left_out = screens_left_out_;
  result.log = std::move(log_);
  result.transfers_left_out = transfers_left_out_;
  for (ReportedFinding& finding : result.findings) {
    const auto waveform = waveforms_.find(finding.first);
    const bool on_the_bus = finding.severity() != Severity::note && finding.rule != Rule::operating_range;
    if (waveform != waveforms_.end() && on_the_bus && !spec_.fsmc_line) finding.waveform = waveform->second;
  }
}

}  // namespace lcdvp
