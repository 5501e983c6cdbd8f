// Collects a run's findings, and knows when one of them should stop it.
#pragma once

#include "lcdvp/rules/finding_log.h"
#include "run/run_spec.h"

namespace lcdvp {

class RunSink final : public FindingSink {
 public:
  explicit RunSink(const RunSpec& spec) : spec_(spec) {}

  bool absorb(const Finding& finding) override {
    ++total_;
    last_rule_ = finding.rule;
    return log_.absorb(finding);
  }

  void report(const Finding& finding) override {
    failed_ = failed_ || spec_.fails_on(finding.rule);
    log_.report(finding);
  }

  [[nodiscard]] const FindingLog& log() const { return log_; }
  [[nodiscard]] std::uint64_t total() const { return total_; }
  [[nodiscard]] Rule last_rule() const { return last_rule_; }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  const RunSpec& spec_;
  FindingLog log_;
  std::uint64_t total_ = 0;
  Rule last_rule_{};
  bool failed_ = false;
};

}  // namespace lcdvp
