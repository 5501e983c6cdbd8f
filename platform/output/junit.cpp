#include "output/junit.h"

#include <fmt/format.h>

#include "output/text_report.h"
#include "support/text.h"

namespace lcdvp {
namespace {

std::string attribute(const std::string& text) { return escape_markup(printable(text)); }

}  // namespace

std::string junit_xml(const std::string& suite, const std::vector<CaseResult>& cases) {
  const Terminal plain(-1);
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::size_t skipped = 0;
  double seconds = 0;
  std::string body;
  for (const CaseResult& one : cases) {
    const RunResult& result = one.result;
    seconds += one.seconds;
    body += fmt::format("    <testcase classname=\"{}\" name=\"{}\" time=\"{:.3f}\">\n", attribute(suite),
                        attribute(one.name), one.seconds);
    if (result.interrupted) {
      ++skipped;
      body += "      <skipped message=\"interrupted\"/>\n";
    } else if (!result.ok()) {
      ++(result.error.empty() ? failures : errors);
      const std::string details = failure_report(result, plain) + "To repeat it: " + printable(one.command) + '\n';
      body += fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n", result.error.empty() ? "failure" : "error",
                          attribute(result.summary()), escape_markup(details));
    }
    if (result.error.empty() && !result.interrupted) {
      body += fmt::format("      <system-out>{}</system-out>\n", escape_markup(text_report(result, plain, false)));
    }
    body += "    </testcase>\n";
  }
  const std::string totals = fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}")",
                                         cases.size(), failures, errors, skipped, seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite name=\"{1}\" {0}>\n{2}  "
      "</testsuite>\n</testsuites>\n",
      totals, attribute(suite), body);
}

}  // namespace lcdvp
