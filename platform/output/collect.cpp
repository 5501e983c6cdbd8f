#include "output/collect.h"
#include "lcdvp/character/character_core.h"
#include "result/call_chains.h"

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
             Rule::display_off, Rule::off_glass, Rule::text_in_cgram, Rule::unwritten_ram, Rule::init_sequence,
             Rule::control_character, Rule::utf_8, Rule::row_overflow, Rule::flicker, Rule::glyph_in_use});
}

bool is_cause(const ReportedFinding& finding) {
  return !finding.allowed &&
         is_one_of(finding.rule, {Rule::wiring, Rule::undriven_data, Rule::interrupted_transfer, Rule::contrast});
}

bool explains(const ReportedFinding& cause, const ReportedFinding& other) {
  if (cause.rule == Rule::pin_taken) return cause.fails && cause.first <= other.first && can_follow(other.rule);
  if (&cause == &other || cause.instance != other.instance) return false;
  if (cause.rule == Rule::contention && cause.symbol == kWrongReadWrite)
    return cause.first <= other.first && (can_follow(other.rule) || other.rule == Rule::read_window);
  if (!is_cause(cause)) return derails(cause.rule) && cause.fails && &cause < &other && can_follow(other.rule);
  if (cause.rule == Rule::contrast) return false;
  if (cause.rule == Rule::wiring && cause.symbol != kWrongReadWrite)
    return other.rule != Rule::contrast && other.rule != Rule::operating_range;
  // A handler's strobe can cut into one that has begun.
  const bool is_of_the_bus =
      cause.rule == Rule::interrupted_transfer
          ? is_one_of(other.rule, {Rule::address_setup, Rule::address_hold, Rule::contention, Rule::read_window,
                                   Rule::undriven_data})
          : cause.rule == Rule::wiring && is_one_of(other.rule, {Rule::undriven_data, Rule::floating});
  return other.first >= cause.first - 1ms &&
         (can_follow(other.rule) || other.rule == Rule::busy_margin || is_of_the_bus);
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

DisplayResult display_result(DisplayModel& display, Time now) {
  DisplayResult result;
  ChipBus& bus = display.bus();
  result.name = display.name();
  result.description = display.description();
  result.picture = display.picture(display.look(now));
  result.transfers = display.transfers();
  if (result.picture.blank()) result.blank_reason = display.explain_blank();
  result.observed = bus.core(0).host().observed;
  if (!display.contrast_fault().empty()) result.shades = display.shades();
  if (const auto* core = dynamic_cast<const CharacterCore*>(&bus.core(0)))
    result.writes_backwards = !core->registers().mode.increment && core->registers().mode.shift_on_write;
  for (std::size_t chip = 0; chip < bus.size(); ++chip) {
    bus.decoder(chip).add_margins(result.margins);
    result.rests_on_assumption = result.rests_on_assumption || bus.core(chip).dropped_on_assumption();
  }
  if (display.findings().count(Rule::busy) > 0) result.margins.slowest_oscillator.reset();
  return result;
}

// A board's glass may be scanned, and then shows more than its chips hold.
DisplayResult display_result(Board& board) {
  DisplayResult result = display_result(board.display(), KernelTime().now());
  result.picture = board.picture();
  result.blank_reason = board.blank_reason();
  return result;
}

std::vector<ReportedFinding> reported_findings(const std::vector<FindingLog::Entry>& entries, const Policy& policy,
                                               const SourceFinder& source_of) {
  std::vector<ReportedFinding> findings;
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
    if (source_of) {
      finding.source = source_of(first.origin);
      finding.cause = source_of(first.cause);
    }
  }
  find_consequences(findings);
  return findings;
}

void find_consequences(std::vector<ReportedFinding>& findings) {
  for (ReportedFinding& finding : findings) {
    finding.consequence = std::any_of(findings.begin(), findings.end(),
                                      [&](const ReportedFinding& cause) { return explains(cause, finding); });
    finding.leads = is_cause(finding) && !finding.consequence;
  }
  for (auto cause = findings.begin(); cause != findings.end(); ++cause) {
    if (!cause->leads) continue;
    std::rotate(
        std::find_if(findings.begin(), cause, [&](const ReportedFinding& other) { return explains(*cause, other); }),
        cause, cause + 1);
  }
}

void add_places(std::vector<ReportedFinding>& findings, const FindingLog& log, const SourceFinder& source_of) {
  for (const FindingLog::Entry& entry : log.entries()) {
    const auto finding = std::find_if(findings.begin(), findings.end(), [&](const ReportedFinding& one) {
      return one.rule == entry.first.rule && one.symbol == entry.first.symbol && one.instance == entry.first.instance &&
             one.first == entry.first.at;
    });
    if (finding == findings.end() || finding->severity() == Severity::note) continue;
    for (const FindingLog::Place& place : log.places(entry)) {
      std::vector<SourceFrame> chain = source_of(place.origin);
      if (chain.empty()) continue;
      const auto known = std::find_if(finding->places.begin(), finding->places.end(), [&](const ReportedPlace& one) {
        return place_in(one.source).text() == place_in(chain).text();
      });
      if (known != finding->places.end()) {
        known->count += place.count;
      } else {
        finding->places.push_back({place.count, place.first, std::move(chain)});
      }
    }
  }
}

}  // namespace lcdvp
