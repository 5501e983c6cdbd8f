// A sink that keeps findings, counting repeats.
#pragma once

#include <cstdint>
#include <vector>

#include "lcdvp/rules/finding.h"

namespace lcdvp {

class FindingLog final : public FindingSink {
 public:
  /// All findings of one rule and symbol.
  struct Entry {
    Finding first;
    Finding worst;  ///< The one that fell furthest short of its limit.
    std::uint64_t count = 0;
  };

  void report(const Finding& finding) override;
  bool absorb(const Finding& finding) override;

  /// In order of first occurrence.
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] std::uint64_t count(Rule rule) const;
  [[nodiscard]] std::uint64_t count(Severity severity) const;

  /// The first finding of a rule, or null.
  [[nodiscard]] const Finding* find(Rule rule) const;

 private:
  Entry* entry_for(const Finding& finding);

  std::vector<Entry> entries_;
};

}  // namespace lcdvp
