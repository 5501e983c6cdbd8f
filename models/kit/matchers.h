// GoogleTest matchers, which print the display and the findings when they fail. Link lcdvp::matchers.
//
//   EXPECT_THAT(rig, ShowsText("Hello"));      or a Picture
//   EXPECT_THAT(rig, HasNoErrors());           or a FindingLog
#pragma once

#include <gmock/gmock.h>

#include <algorithm>

#include "lcdvp/glass/text_match.h"
#include "lcdvp/kit/print.h"
#include "lcdvp/kit/rig.h"

namespace lcdvp {

inline void PrintTo(const Picture& picture, std::ostream* stream) { *stream << '\n' << picture; }
inline void PrintTo(const FindingLog& findings, std::ostream* stream) { *stream << '\n' << findings; }
inline void PrintTo(const Rig& rig, std::ostream* stream) { *stream << '\n' << rig.picture() << rig.findings(); }

namespace detail {

inline Picture picture_of(const Picture& picture) { return picture; }
inline Picture picture_of(const Rig& rig) { return rig.picture(); }
inline const FindingLog& findings_of(const FindingLog& findings) { return findings; }
inline const FindingLog& findings_of(const Rig& rig) { return rig.findings(); }

MATCHER_P(ShowsTextMatcher, text, (negation ? "does not show \"" : "shows \"") + text + "\" in a row") {
  return shows_text(picture_of(arg).text, text);
}

MATCHER_P(ShowsRowsMatcher, rows,
          (negation ? "does not show the rows " : "shows the rows ") + testing::PrintToString(rows)) {
  const std::vector<std::string> shown = picture_of(arg).text;
  return std::equal(shown.begin(), shown.end(), rows.begin(), rows.end(), row_equals);
}

}  // namespace detail

/// Some row contains `text`, as for --expect.
inline auto ShowsText(std::string text) { return detail::ShowsTextMatcher(std::move(text)); }

/// The rows are exactly these, trailing spaces aside.
inline auto ShowsRows(std::vector<std::string> rows) { return detail::ShowsRowsMatcher(std::move(rows)); }

MATCHER(HasNoErrors, negation ? "has errors" : "has no errors") {
  return detail::findings_of(arg).count(Severity::error) == 0;
}

/// As --strict judges a run.
MATCHER(HasNoErrorsOrWarnings, negation ? "has errors or warnings" : "has no errors or warnings") {
  const FindingLog& findings = detail::findings_of(arg);
  return findings.count(Severity::error) + findings.count(Severity::warning) == 0;
}

MATCHER_P(Breaks, rule, std::string(negation ? "keeps the rule " : "breaks the rule ") + info(rule).name) {
  return detail::findings_of(arg).count(rule) > 0;
}

}  // namespace lcdvp
