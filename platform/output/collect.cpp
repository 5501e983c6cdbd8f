#include "output/collect.h"

#include <algorithm>
#include <set>

namespace lcdvp {
namespace {

bool is_one_of(Rule rule, std::initializer_list<Rule> rules) {
  return std::count(rules.begin(), rules.end(), rule) > 0;
}

/// After these the chip has missed something, and no longer does what the host thinks.
bool derails(Rule rule) { return is_one_of(rule, {Rule::power_on, Rule::busy, Rule::nibble_pair, Rule::reset}); }

bool can_follow(Rule rule) {
  return is_one_of(
      rule, {Rule::busy, Rule::nibble_pair, Rule::bus_width, Rule::read_mismatch, Rule::ram_address, Rule::stale_read,
             Rule::display_off, Rule::off_glass, Rule::text_in_cgram, Rule::unwritten_ram, Rule::init_sequence});
}

/// What a display made of bytes that were meant for another kind of expander says nothing of the firmware.
std::vector<FindingLog::Entry> without_void_findings(std::vector<FindingLog::Entry> entries) {
  const auto voids = [](const FindingLog::Entry& entry) {
    return entry.first.rule == Rule::wiring && std::string_view(entry.first.symbol) == kWrongExpander;
  };
  std::vector<FindingLog::Entry> causes;
  std::copy_if(entries.begin(), entries.end(), std::back_inserter(causes), voids);
  for (const FindingLog::Entry& cause : causes) {
    const auto is_void = [&](const FindingLog::Entry& entry) {
      return entry.first.instance == cause.first.instance && !voids(entry);
    };
    entries.erase(std::remove_if(entries.begin(), entries.end(), is_void), entries.end());
    Finding silence = cause.first;
    silence.rule = Rule::no_traffic;
    silence.message = "nothing was checked: " + silence.message;
    entries.push_back({silence, silence, 1});
  }
  return entries;
}

}  // namespace

DisplayResult display_result(Board& board) {
  DisplayResult result;
  result.name = board.display().name();
  result.description = board.display().description();
  result.transfers = board.transfers();
  result.picture = board.picture();
  result.blank_reason = board.blank_reason();
  result.margins = board.margins();
  result.observed = board.bus().core(0).host().observed;
  return result;
}

std::vector<ReportedFinding> reported_findings(const std::vector<FindingLog::Entry>& entries, const Policy& policy,
                                               const SourceFinder& source_of) {
  std::vector<ReportedFinding> findings;
  std::set<std::string> derailed;
  bool lost_a_pin = false;
  for (const FindingLog::Entry& entry : without_void_findings(entries)) {
    const Finding& first = entry.first;
    ReportedFinding& finding = findings.emplace_back();
    finding.instance = first.instance;
    finding.rule = first.rule;
    finding.weight = policy.severity_of(first);
    finding.chip = first.chip;
    finding.symbol = first.symbol;
    finding.count = entry.count;
    finding.first = first.at;
    finding.measured = first.measured;
    finding.limit = first.limit;
    finding.message = first.message;
    if (entry.worst.shortfall() > first.shortfall()) {
      finding.worst_message = "at " + to_text(entry.worst.at, 6) + ", " + entry.worst.message;
    }
    finding.allowed = policy.allows(first);
    finding.fails = policy.fails_on(first);
    finding.consequence = (derailed.count(first.instance) > 0 || lost_a_pin) && can_follow(first.rule);
    if (first.rule == Rule::no_traffic && finding.symbol == kWrongExpander) finding.consequence = true;
    lost_a_pin = lost_a_pin || (first.rule == Rule::pin_taken && finding.fails);
    if (source_of) {
      finding.source = source_of(first.origin);
      finding.cause = source_of(first.cause);
    }
    if (derails(first.rule) && finding.fails) derailed.insert(first.instance);
  }
  return findings;
}

}  // namespace lcdvp
