#include "scenario/step_player.h"

#include <algorithm>
#include <filesystem>

#include "lcdvp/glass/text_match.h"
#include "output/png.h"
#include "scenario/scripted_bus.h"
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

using Kind = Step::Kind;

/// How often `until` looks.
constexpr Time kGlance = 1ms;
constexpr std::size_t kMostFailures = 1000;

}  // namespace

StepPlayer::StepPlayer(const Script& script, Stage& stage, RunResult& result)
    : script_(script), stage_(stage), result_(result) {
  if (!script.steps.any(&Step::needs_mcu)) return;
  for (const Step& step : script.steps) {
    if (step.kind == Kind::input || step.kind == Kind::press) stage.check(step.input);
  }
}

bool StepPlayer::play() {
  return std::all_of(script_.steps.begin(), script_.steps.end(), [this](const Step& step) {
    return (finished_ || !stage_.over()) && !gives_up(step) && perform(step);
  });
}

bool StepPlayer::gives_up(const Step& step) {
  if (result_.failures.size() < kMostFailures) return false;
  result_.failures.push_back(
      {step.where, fmt::format("the steps end here, at the limit of {} failures", kMostFailures)});
  return true;
}

void StepPlayer::give_first_inputs() {
  for (const Step& step : script_.steps) {
    if (step.kind == Kind::input) {
      perform(step);
    } else if (step.kind != Kind::expect_finding) {
      return;
    }
  }
}

bool StepPlayer::perform(const Step& step) {
  switch (step.kind) {
    case Kind::wait: return stage_.run_until(stage_.now() + step.time);
    case Kind::until_text:
    case Kind::until_uart: return wait_until(step);
    case Kind::input: stage_.schedule({stage_.now(), step.input}); return true;
    case Kind::press:
      stage_.schedule({stage_.now(), step.input});
      stage_.schedule({stage_.now() + step.time, release_of(step.input)});
      return stage_.run_until(stage_.now() + step.time);
    case Kind::expect_uart:
      if (!stage_.uart().take(step.text)) fail_uart(step, "the UART has not sent the expected text" + when());
      return true;
    case Kind::expect_finding: return true;
    default: break;
  }
  if (!step.drives_bus()) {
    judge_glass(step);
    return true;
  }
  ScriptedBus& bus = static_cast<ScriptedHost&>(stage_.host()).bus(step.display);
  if (const std::string fault = bus.perform(step); !fault.empty()) result_.failures.push_back({step.where, fault});
  return stage_.run_until(bus.master.now());
}

bool StepPlayer::wait_until(const Step& step) {
  const Time deadline = stage_.now() + step.time;
  while (!(step.kind == Kind::until_uart ? stage_.uart().take(step.text)
                                         : shows_text(stage_.board(step.display).picture().text, step.text))) {
    if (stage_.now() < deadline) {
      if (!stage_.run_until(std::min(stage_.now() + kGlance, deadline))) return false;
      continue;
    }
    const std::string message = fmt::format("\"{}\" did not come within {}", printable(step.text), to_text(step.time));
    if (step.kind == Kind::until_uart) {
      fail_uart(step, message);
    } else {
      fail_text(step, message, stage_.board(step.display).picture());
    }
    return false;
  }
  return true;
}

// A scanned picture is the last whole frame, so the run goes on until that shows what was last sent.
Picture StepPlayer::settled_picture(std::size_t display) {
  Board& board = stage_.board(display);
  const auto settled = settled_transfers_.find(display);
  if (!finished_ && (settled == settled_transfers_.end() || settled->second != board.transfers()))
    stage_.run_until(stage_.now() + board.settling_time());
  settled_transfers_[display] = board.transfers();
  return board.picture();
}

// A missing wait is the usual cause of a surprise.
std::string StepPlayer::when() const { return finished_ ? "" : " at " + to_text(stage_.now()); }

void StepPlayer::judge_glass(const Step& step) {
  const Picture picture = settled_picture(step.display);
  if (step.kind == Kind::save_picture) {
    std::vector<PictureFile>& files = result_.pictures_to_save;
    files.erase(
        std::remove_if(files.begin(), files.end(), [&](const PictureFile& file) { return file.path == step.text; }),
        files.end());
    files.push_back({step.text, picture});
  } else if (step.kind == Kind::expect_picture) {
    judge_picture(step, picture);
  } else if (step.kind == Kind::expect_row && !row_equals(picture.text[step.number - 1], step.text)) {
    std::vector<std::string> expected = picture.text;
    expected[step.number - 1] = step.text;
    result_.failures.push_back(
        {step.where,
         fmt::format("{} is not \"{}\"{}", named(fmt::format("row {}", step.number), step.display),
                     printable(step.text), when()),
         expected, picture.text});
  } else if (step.kind == Kind::expect_text && !shows_text(picture.text, step.text)) {
    fail_text(step,
              fmt::format("{} does not show \"{}\"{}", named("the glass", step.display), printable(step.text), when()),
              picture);
  }
}

// A second picture for one name is enough to refuse them both.
void StepPlayer::keep_golden(const Step& step, const Picture& picture, bool differs) {
  int others = 0;
  for (const GoldenPicture& known : result_.goldens) {
    if (known.path == step.text && (known.picture.pixels == picture.pixels || ++others == 2)) return;
  }
  result_.goldens.push_back({step.text, step.where, picture, differs});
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
  if (script_.updates_pictures) return keep_golden(step, picture, golden != picture.pixels);
  if (golden == picture.pixels) return;
  if (golden.empty()) return result_.failures.push_back({step.where, fault + "; 'lcdvp test --update' writes it"});
  std::size_t differing = 0;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) differing += golden[y][x] != picture.pixels[y][x] ? 1 : 0;
  }
  result_.failures.push_back({step.where,
                              fmt::format("the picture differs from {} in {}", step.text, count_of(differing, "dot")),
                              golden, picture.pixels, step.text, picture.cell_width, picture.cell_height});
}

std::string StepPlayer::named(const std::string& thing, std::size_t display) const {
  return stage_.display_count() > 1 ? thing + " of " + stage_.board(display).display().name() : thing;
}

void StepPlayer::fail_text(const Step& step, const std::string& message, const Picture& picture) {
  std::string hint;
  for (std::size_t other = 0; other < stage_.display_count() && hint.empty(); ++other) {
    Board& board = stage_.board(other);
    if (other != step.display && shows_text(board.picture().text, step.text))
      hint = fmt::format("; {} shows it", board.display().name());
  }
  result_.failures.push_back({step.where, message + hint, split(step.text, "\n"), picture.text});
}

void StepPlayer::judge_finding(const Step& step) {
  const FindingLog& log =
      step.display_name.empty() ? stage_.findings() : stage_.board(step.display).display().findings();
  if (log.count(step.rule) > 0) return;
  result_.failures.push_back({step.where, fmt::format("there was no {} finding{}", info(step.rule).name,
                                                      step.display_name.empty() ? "" : " on " + step.display_name)});
}

void StepPlayer::fail_uart(const Step& step, const std::string& message) {
  constexpr std::size_t kLinesShown = 4;
  std::vector<std::string> lines = split(stage_.uart().kept(), "\r\n");
  if (lines.size() > kLinesShown) lines.erase(lines.begin(), lines.end() - kLinesShown);
  result_.failures.push_back({step.where, message, split(step.text, "\r\n"), lines});
}

void StepPlayer::finish(bool play_now) {
  finished_ = true;
  if (result_.interrupted) return;
  if (play_now) play();
  for (auto step = script_.steps.begin();
       script_.steps.any(&Step::expects) && step != script_.steps.end() && result_.failures.size() <= kMostFailures;
       ++step) {
    if (const Step one = *step; one.kind == Kind::expect_finding) judge_finding(one);
  }
  for (const Step& step : script_.final_expectations) judge_glass(step);
}

}  // namespace lcdvp
