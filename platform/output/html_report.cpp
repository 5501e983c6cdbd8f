#include "output/html_report.h"

#include <fmt/format.h>

#include "output/png.h"
#include "output/svg.h"
#include "output/text_report.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr const char* kStyle = R"(
:root{color-scheme:light dark;--line:#8886;--soft:#8881}
body{font:15px/1.45 system-ui,sans-serif;max-width:1040px;margin:0 auto;padding:8px 20px 40px}
h1{font-size:22px;overflow-wrap:anywhere}h2{font-size:18px;border-bottom:1px solid var(--line);margin-top:30px}
h3{font-size:16px;margin:0}small{font-weight:400}p{margin:6px 0}img,svg{max-width:100%}
pre,code,ol,td.n,svg text{font:12px ui-monospace,monospace}pre{overflow:auto;background:var(--soft);padding:8px}
.ok{color:#17803d}.error{color:#d92626;fill:#d92626}.warning{color:#b87400;fill:#b87400}
.note{color:#2f74d0;fill:#2f74d0}.screen{fill:#6a9a1f}svg{fill:currentColor}
.wire{fill:none;stroke:currentColor;stroke-width:1.3}.grid{stroke:var(--line);stroke-dasharray:2 3}
.mark{stroke:#d92626;stroke-width:2}
article{border:1px solid var(--line);border-radius:6px;padding:10px 14px;margin:10px 0}
.screens{display:grid;grid-template-columns:repeat(auto-fill,minmax(235px,1fr));gap:10px;max-height:520px;overflow:auto}
figure{margin:0;padding:3px}:target{outline:2px solid #2f74d0;outline-offset:-2px}ol{margin:4px 0}
table{border-collapse:collapse}td,th{padding:1px 16px 1px 0;text-align:left}.n{text-align:right;white-space:nowrap}
.log{max-height:420px;overflow:auto}summary{cursor:pointer}
)";

std::string safe(std::string_view text) { return escape_markup(printable(text)); }

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t start = 0; start < bytes.size(); start += 3) {
    const std::size_t count = std::min<std::size_t>(bytes.size() - start, 3);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < count; ++i) group |= static_cast<std::uint8_t>(bytes[start + i]) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i) text += i <= count ? kDigits[group >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

std::string image(const std::string& png, const Lines& text) {
  const std::string words = text.empty() ? "The display" : safe(fmt::format("{}", fmt::join(text, " / ")));
  return fmt::format(R"(<img alt="{0}" title="{0}" src="data:image/png;base64,{1}">)", words, base64(png));
}

std::string call_chain(const char* title, const std::vector<SourceFrame>& frames) {
  if (frames.empty()) return "";
  std::string html = fmt::format("<p>{}</p><ol>", title);
  for (const SourceFrame& frame : frames) {
    html += fmt::format(R"(<li title="{}">{}</li>)", safe(frame.path), safe(frame.text()));
  }
  return html + "</ol>";
}

std::string finding_html(const RunResult& result, const ReportedFinding& finding, std::size_t number) {
  const RuleInfo& rule = info(finding.rule);
  std::string html = fmt::format(
      R"(<article id="finding-{0}"><h3><span class="{1}">{1}</span> {2}{3} <small>{4}</small></h3>)", number,
      name_of(rule.severity), safe(result.title_of(finding)), finding.allowed ? " (allowed)" : "", occurrence(finding));
  html += fmt::format("<p>{}.{}</p>", safe(finding.message),
                      finding.consequence ? " It may only follow from an earlier error." : "");
  if (!finding.worst_message.empty()) html += fmt::format("<p>Worst {}.</p>", safe(finding.worst_message));
  html += call_chain("Source, innermost first:", finding.source);
  html += call_chain("The unfinished operation came from:", finding.cause);
  return html + waveform_svg(finding) +
         fmt::format("<details><summary>The rule</summary><p>{}</p><p>{}</p><p>{}</p></details></article>\n",
                     safe(rule.demand), safe(rule.on_glass), safe(rule.fix));
}

std::string problems_html(const RunResult& result) {
  std::string html;
  if (const auto& crash = result.crash) {
    html += fmt::format(R"(<article><h3><span class="error">crash</span> at PC 0x{:04X}</h3><p>{}</p>{}</article>)",
                        crash->pc, safe(crash->cause), call_chain("Source, innermost first:", crash->source));
  }
  for (const ReportedFinding* finding : by_importance(result)) {
    html += finding_html(result, *finding, finding - result.findings.data() + 1);
  }
  for (const Failure& failure : result.failures) {
    html += fmt::format(R"(<article><h3><span class="error">failed</span> {}</h3><p>{}</p>)", safe(failure.where),
                        safe(failure.message));
    if (!failure.picture_path.empty()) {
      html += image(encode_difference_png(failure.expected, failure.picture_of(failure.actual)), {});
    } else if (!failure.expected.empty()) {
      const Lines both = side_by_side("expected", framed(failure.expected), "actual", framed(failure.actual));
      html += "<pre>" + escape_markup(joined(both)) + "</pre>";
    }
    html += "</article>\n";
  }
  return html.empty() ? "<p>None.</p>\n" : html;
}

std::string left_out(std::uint64_t count, const char* noun) {
  return count == 0 ? "" : fmt::format("<p>Left out: {}.</p>\n", count_of(count, noun));
}

/// A heading for what follows, where there are several displays.
std::string name_html(const RunResult& result, const DisplayResult& display) {
  return result.displays.size() > 1 ? "<h3>" + safe(display.name) + "</h3>" : "";
}

std::string screens_html(const RunResult& result) {
  std::string html = timeline_svg(result);
  std::size_t number = 0;
  for (const DisplayResult& display : result.displays) {
    html += name_html(result, display) + "<div class=\"screens\">\n";
    for (const Screen& screen : display.screens) {
      html += fmt::format("<figure id=\"screen-{}\">{}<figcaption>{}</figcaption></figure>\n", ++number,
                          image(encode_png(screen.picture), screen.picture.text), to_text(screen.at));
    }
    html += "</div>\n" + left_out(display.screens_left_out, "more screen");
  }
  return html;
}

std::string margins_html(const Margins& margins) {
  if (margins.limits.empty()) return "<p>Nothing was measured.</p>\n";
  std::string html = "<table><tr><th>Limit<th>Symbol<th class=n>Worst<th class=n>Minimum<th class=n>Room\n";
  for (const Margin& margin : margins.limits) {
    const auto row = margin_row(margin);
    html += fmt::format("<tr{}><td>{}<td>{}<td class=n>{}<td class=n>{}<td class=n>{}\n",
                        margin.worst < margin.limit && !margin.undecided ? " class=error" : "", safe(row[0]),
                        safe(row[1]), row[2], row[3], row[4]);
  }
  return html + "</table>\n<p>" + slowest_oscillator_text(margins) + "</p>\n";
}

std::string transfers_html(const RunResult& result) {
  std::string html = "<div class=\"log\"><table>\n";
  for (const LoggedTransfer& transfer : result.log) {
    html += fmt::format("<tr{}><td class=n>{:.6f} ms<td><code>{}</code>\n", transfer.dropped ? " class=error" : "",
                        std::chrono::duration<double, std::milli>(transfer.at).count(), safe(transfer.text));
  }
  return html + "</table></div>\n" + left_out(result.transfers_left_out, "later transfer");
}

}  // namespace

std::string html_report(const RunResult& result, const std::string& title) {
  std::string html = fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>lcdvp: {0}</title><style>{1}</style></head><body>
<h1>{0}</h1><p class="{2}"><b>{3}</b></p><p>{4}</p>
)",
                                 safe(title), kStyle, result.ok() ? "ok" : "error", verdict(result), safe(result.host));
  for (const DisplayResult& display : result.displays) {
    html += name_html(result, display) + "<p>" + safe(display.description) + "</p>\n" +
            image(encode_png(display.picture, display.backlight.value_or(true)), display.picture.text);
  }
  for (const std::string& warning : result.warnings) html += "<p class=\"warning\">" + safe(warning) + "</p>\n";
  for (const std::string& remark : remarks(result)) html += "<p>" + safe(remark) + "</p>\n";
  html += "<h2>Findings</h2>\n" + problems_html(result);
  html += "<h2>Screens</h2>\n" + screens_html(result);
  html += "<h2>Margins</h2>\n";
  for (const DisplayResult& display : result.displays)
    html += name_html(result, display) + margins_html(display.margins);
  if (!result.uart.empty()) {
    html += "<h2>UART</h2>\n<pre class=\"log\">" + escape_markup(joined(uart_lines(result.uart))) + "</pre>\n";
  }
  return html + "<h2>Transfers</h2>\n" + transfers_html(result) + "</body></html>\n";
}

}  // namespace lcdvp
