#include "stress/fault_kinds.h"
#include <algorithm>
#include <array>
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {

namespace {

constexpr const char* kStartWhole =
    "start with the nibbles 3, 3, 3 (and 2 for 4 bits), timed and not polled, and then set every mode and clear, as in "
    "the datasheet's \"Initializing by Instruction\"";
constexpr const char* kSetAll = "at the start, set the start line, switch the display on and write all of its RAM";
constexpr const char* kRefreshGraphic = "now and then, set the start line, switch the display on and redraw all of it";

constexpr std::array<FaultKind, 4> kKinds{{
    {"states", "a start", Input::Kind::found_in, nullptr, kStartWhole, kSetAll},
    {"resets", "a reset", Input::Kind::reset, &Strobe::just_after, kStartWhole, kSetAll},
    {"glitches", "a glitch on E", Input::Kind::glitch, &Strobe::when_ready,
     "now and then, repeat the whole start from its nibbles 3, 3, 3 and redraw; on the board, keep E short and "
     "filtered",
     kRefreshGraphic},
    {"brown-outs", "a brown-out", Input::Kind::brown_out, &Strobe::just_after,
     "now and then, repeat the whole start, define the characters again and redraw; or read back a cell to notice it",
     kRefreshGraphic},
}};

}  // namespace

std::pair<const char*, std::string> Fault::as_option() const {
  if (strobe == nullptr) return {"found-in", timed.input.text};
  return {"at", exact_text(timed.at) + ' ' + timed.input.description()};
}

void add_fault_kinds(const std::string& list, std::vector<const FaultKind*>& kinds) {
  std::vector<std::pair<std::string, const FaultKind*>> choices;
  choices.reserve(kKinds.size() + 1);
  for (const FaultKind& kind : kKinds) choices.emplace_back(kind.name, &kind);
  choices.emplace_back("all", nullptr);
  const std::vector<std::string> words = split(list, ",;");
  if (words.empty()) throw Error("the list is empty");
  for (const std::string& word : words) {
    const FaultKind* named = pick(word, choices, "kind of fault");
    for (const FaultKind& kind : kKinds) {
      if ((named == nullptr || named == &kind) && std::count(kinds.begin(), kinds.end(), &kind) == 0)
        kinds.push_back(&kind);
    }
  }
}

std::vector<std::string> state_names(bool graphic) {
  if (graphic) return {"8bit", "off"};
  std::vector<std::string> names{"8bit", "4bit"};
  for (const char* target : {"instruction", "data"}) {
    for (int nibble = 0; nibble < 16; ++nibble) names.push_back(fmt::format("{}:0x{:X}", target, nibble));
  }
  return names;
}

std::string exact_text(Time time) {
  constexpr std::int64_t kInMillisecond = 1'000'000;
  std::string text = fmt::format("{}.{:06}", time / 1ms, time / 1ns % kInMillisecond);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text + "ms";
}

}  // namespace lcdvp
