// The default sink: SystemC's report handler, under the message type /lcdvp/<rule>.
#pragma once

#include "lcdvp/rules/finding.h"

namespace lcdvp {

/// Errors and warnings both become SC_WARNING, since SC_ERROR throws by default and a firmware's mistake must not
/// stop the model. Notes become SC_INFO. The message starts with the severity, and ends with the instance.
class ScReportSink final : public FindingSink {
 public:
  void report(const Finding& finding) override;
};

}  // namespace lcdvp
