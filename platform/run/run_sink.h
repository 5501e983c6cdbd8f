// Collects a run's findings, and knows when one of them fails it.
#pragma once

#include "lcdvp/rules/finding_log.h"
#include "result/policy.h"

namespace lcdvp {

class RunSink final : public FindingSink {
 public:
  explicit RunSink(const Policy& policy) : policy_(policy) {}

  bool absorb(const Finding& finding) override { return log_.absorb(finding); }
  void report(const Finding& finding) override {
    failed_ = failed_ || policy_.fails_on(finding);
    log_.report(finding);
  }

  /// Reading it is no look at the chips.
  [[nodiscard]] const FindingLog& log() const { return log_; }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  const Policy& policy_;
  FindingLog log_;
  bool failed_ = false;
};

}  // namespace lcdvp
