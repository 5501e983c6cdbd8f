#include "run/findings_report.h"

#include <algorithm>

#include "iss/mcu.h"
#include "iss/symbolizer.h"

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

}  // namespace

void report_findings(const RunSpec& spec, const FindingLog& log, const Mcu* mcu, RunResult& result) {
  std::optional<Symbolizer> symbolizer;
  const auto source_of = [&](Origin origin) {
    if (origin == 0 || mcu == nullptr || !mcu->has_symbols()) return std::vector<SourceFrame>();
    if (!symbolizer) symbolizer.emplace(spec.source);
    return symbolizer->frames(mcu->call_chain(origin));
  };

  bool derailed = false;
  for (const FindingLog::Entry& entry : log.entries()) {
    const Finding& first = entry.first;
    ReportedFinding& finding = result.findings.emplace_back();
    finding.rule = first.rule;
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
    finding.allowed = spec.allowed.count(first.rule) > 0;
    finding.fails = spec.fails_on(first.rule);
    finding.consequence = derailed && can_follow(first.rule);
    finding.source = source_of(first.origin);
    finding.cause = source_of(first.cause);
    derailed = derailed || (derails(first.rule) && finding.fails);
  }
  if (mcu != nullptr && mcu->crash() && !result.stopped_on_error) {
    const Mcu::Crash& crash = *mcu->crash();
    result.crash = {crash.at, mcu->call_chain(crash.origin).at(0), crash.cause, source_of(crash.origin)};
  }
}

}  // namespace lcdvp
