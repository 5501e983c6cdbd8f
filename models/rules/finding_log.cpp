#include "lcdvp/rules/finding_log.h"

#include <algorithm>
#include <cstring>
#include <tuple>

namespace lcdvp {

FindingLog::Entry* FindingLog::entry_for(const Finding& finding) {
  for (Entry& entry : entries_) {
    if (entry.first.rule == finding.rule && std::strcmp(entry.first.symbol, finding.symbol) == 0) return &entry;
  }
  return nullptr;
}

bool FindingLog::absorb(const Finding& finding) {
  Entry* entry = entry_for(finding);
  if (entry == nullptr || finding.at < entry->first.at || finding.shortfall() > entry->worst.shortfall()) return false;
  ++entry->count;
  return true;
}

void FindingLog::report(const Finding& finding) {
  if (Entry* entry = entry_for(finding)) {
    ++entry->count;
    if (finding.at < entry->first.at) entry->first = finding;
    if (finding.shortfall() > entry->worst.shortfall()) entry->worst = finding;
  } else {
    entries_.push_back({finding, finding, 1});
  }
  // The chips of a board settle their instants one after another, so findings can arrive out of order.
  std::stable_sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.first.at, a.first.rule) < std::tie(b.first.at, b.first.rule);
  });
}

std::uint64_t FindingLog::count(Rule rule) const {
  std::uint64_t sum = 0;
  for (const Entry& entry : entries_) sum += entry.first.rule == rule ? entry.count : 0;
  return sum;
}

std::uint64_t FindingLog::count(Severity severity) const {
  std::uint64_t sum = 0;
  for (const Entry& entry : entries_) sum += entry.first.severity() == severity ? entry.count : 0;
  return sum;
}

const Finding* FindingLog::find(Rule rule) const {
  for (const Entry& entry : entries_) {
    if (entry.first.rule == rule) return &entry.first;
  }
  return nullptr;
}

}  // namespace lcdvp
