#include "scenario/step_player.h"

#include <algorithm>
#include <filesystem>

#include "report/png.h"
#include "scenario/text_match.h"
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

using Kind = Step::Kind;

/// How often `until` looks.
constexpr Time kGlance = 1ms;

}  // namespace

StepPlayer::StepPlayer(const RunSpec& spec, Bench& bench, RunResult& result)
    : spec_(spec), bench_(bench), result_(result) {
  for (const Step& step : spec.steps) {
    if (step.kind == Kind::input || step.kind == Kind::press) bench.check(step.input);
  }
}

bool StepPlayer::play() {
  return std::all_of(spec_.steps.begin(), spec_.steps.end(),
                     [this](const Step& step) { return (finished_ || !bench_.over()) && perform(step); });
}

void StepPlayer::give_first_inputs() {
  for (const Step& step : spec_.steps) {
    if (step.kind == Kind::input) {
      perform(step);
    } else if (step.kind != Kind::expect_finding) {
      return;
    }
  }
}

bool StepPlayer::perform(const Step& step) {
  switch (step.kind) {
    case Kind::wait: return bench_.run_until(bench_.now() + step.time);
    case Kind::until_text:
    case Kind::until_uart: return wait_until(step);
    case Kind::input: bench_.schedule({bench_.now(), step.input}); return true;
    case Kind::press:
      bench_.schedule({bench_.now(), step.input});
      bench_.schedule({bench_.now() + step.time, release_of(step.input)});
      return bench_.run_until(bench_.now() + step.time);
    case Kind::expect_uart:
      if (!take_uart(step.text)) fail_uart(step, "the UART has not sent the expected text" + when());
      return true;
    case Kind::expect_finding: return true;
    default: break;
  }
  if (!step.drives_bus()) {
    judge_glass(step);
    return true;
  }
  ScriptedBus& bus = bench_.scripted_bus();
  if (const std::string fault = bus.perform(step); !fault.empty()) result_.failures.push_back({step.where, fault});
  return bench_.run_until(bus.now());
}

bool StepPlayer::wait_until(const Step& step) {
  const Time deadline = bench_.now() + step.time;
  while (
      !(step.kind == Kind::until_uart ? take_uart(step.text) : shows_text(bench_.board().picture().text, step.text))) {
    if (bench_.now() < deadline) {
      if (!bench_.run_until(std::min(bench_.now() + kGlance, deadline))) return false;
      continue;
    }
    const std::string message = fmt::format("\"{}\" did not come within {}", printable(step.text), to_text(step.time));
    if (step.kind == Kind::until_uart) {
      fail_uart(step, message);
    } else {
      fail_text(step.where, message, step.text, bench_.board().picture());
    }
    return false;
  }
  return true;
}

// A scanned picture is the last whole frame, so the run goes on until that shows what was last sent.
Picture StepPlayer::settled_picture() {
  Board& board = bench_.board();
  if (!finished_ && settled_transfers_ != board.transfers()) bench_.run_until(bench_.now() + board.settling_time());
  settled_transfers_ = board.transfers();
  return board.picture();
}

// A missing wait is the usual cause of a surprise.
std::string StepPlayer::when() const { return finished_ ? "" : " at " + to_text(bench_.now()); }

void StepPlayer::judge_glass(const Step& step) {
  const Picture picture = settled_picture();
  if (step.kind == Kind::save_picture) {
    result_.pictures_to_save.push_back({step.text, picture});
  } else if (step.kind == Kind::expect_picture) {
    judge_picture(step, picture);
  } else if (step.kind == Kind::expect_row && !row_equals(picture.text[step.number - 1], step.text)) {
    std::vector<std::string> expected = picture.text;
    expected[step.number - 1] = step.text;
    result_.failures.push_back({step.where,
                                fmt::format("row {} is not \"{}\"{}", step.number, printable(step.text), when()),
                                expected, picture.text});
  } else if (step.kind == Kind::expect_text && !shows_text(picture.text, step.text)) {
    fail_text(step.where, fmt::format("the glass does not show \"{}\"{}", printable(step.text), when()), step.text,
              picture);
  }
}

void StepPlayer::judge_picture(const Step& step, Picture picture) {
  picture.shades.clear();  // A golden picture is its dots, whatever the contrast.
  std::vector<std::string> golden;
  std::string fault;
  try {
    golden = read_png_dots(step.text, picture);
  } catch (const Error& error) {
    fault = error.what();
  }
  if (golden == picture.pixels) return;
  if (spec_.update_pictures) return result_.pictures_to_save.push_back({step.text, picture});
  if (golden.empty()) return result_.failures.push_back({step.where, fault + "; 'lcdvp test --update' writes it"});
  std::size_t differing = 0;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) differing += golden[y][x] != picture.pixels[y][x] ? 1 : 0;
  }
  result_.failures.push_back({step.where,
                              fmt::format("the picture differs from {} in {}", step.text, count_of(differing, "dot")),
                              golden, picture.pixels, step.text});
}

// Looks only at what has come since the last match, so that each answer counts once.
bool StepPlayer::take_uart(const std::string& text) {
  const std::uint64_t forgotten = bench_.uart_count() - bench_.uart().size();
  const std::size_t found = bench_.uart().find(text, std::max(uart_taken_, forgotten) - forgotten);
  if (found != std::string::npos) uart_taken_ = forgotten + found + text.size();
  return found != std::string::npos;
}

void StepPlayer::fail_text(const std::string& where, const std::string& message, const std::string& text,
                           const Picture& picture) {
  result_.failures.push_back({where, message, split(text, "\n"), picture.text});
}

void StepPlayer::fail_uart(const Step& step, const std::string& message) {
  constexpr std::size_t kLinesShown = 4;
  std::vector<std::string> lines = split(bench_.uart(), "\r\n");
  if (lines.size() > kLinesShown) lines.erase(lines.begin(), lines.end() - kLinesShown);
  result_.failures.push_back({step.where, message, split(step.text, "\r\n"), lines});
}

void StepPlayer::finish(bool play_now) {
  finished_ = true;
  if (result_.interrupted) return;
  if (play_now) play();
  for (const Step& step : spec_.steps) {
    if (step.kind != Kind::expect_finding || bench_.sink().log().count(step.rule) > 0) continue;
    result_.failures.push_back({step.where, fmt::format("there was no {} finding", info(step.rule).name)});
  }
  for (const Step& step : spec_.final_expectations) judge_glass(step);
}

}  // namespace lcdvp
