#include "scenario/step.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <optional>

#include "support/error.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

using Kind = Step::Kind;

constexpr Time kDefaultPatience = 1s;
constexpr Time kDefaultPress = 100ms;

/// The rest of a line, taken apart from the left.
class Words {
 public:
  explicit Words(std::string_view line) : rest_(trim(line)) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] bool at_text() const { return quoted_length(rest_) != 0; }

  std::string word(const char* wanted) {
    if (done()) throw Error("{} is missing", wanted);
    const std::size_t end = std::min({rest_.find_first_of(" \t,=\"", 1), rest_.find("\xC2\xA0"), rest_.size()});
    std::string taken(rest_.substr(0, end));
    skip(end);
    return taken;
  }

  /// Takes the keyword if it comes next.
  bool take(std::string_view keyword) {
    Words trial = *this;
    if (done() || lower(trial.word("")) != keyword) return false;
    *this = trial;
    return true;
  }

  std::string text() { return unescape(quoted()); }
  std::string path() { return at_text() ? std::string(quoted()) : rest("a file's name"); }

  std::string rest(const char* wanted) {
    if (done()) throw Error("{} is missing", wanted);
    return std::string(std::exchange(rest_, {}));
  }

  void end() const {
    if (!done()) throw Error("'{}' is one word too many", excerpt(rest_));
  }

 private:
  std::string_view quoted() {
    std::string_view inside;
    const std::size_t length = quoted_length(rest_, &inside);
    if (length == 0) throw Error("text in quotes is missing{}", done() ? "" : " at '" + excerpt(rest_) + "'");
    if (length == std::string_view::npos) throw Error("the closing quote of {} is missing", excerpt(rest_));
    skip(length);
    return inside;
  }

  void skip(std::size_t count) {
    rest_ = trim(rest_.substr(count));
    if (starts_with(rest_, ",") || starts_with(rest_, "=")) rest_ = trim(rest_.substr(1));
  }

  std::string_view rest_;
};

std::string wanted_text(Words& words) {
  std::string text = words.text();
  if (text.empty()) throw Error("empty text is always there; to expect a blank row, write: expect row 1 \"\"");
  return text;
}

/// The time that ends a line, with or without its keyword.
std::optional<Time> time_after(Words& words, std::string_view keyword) {
  if (!words.take(keyword) && words.done()) return std::nullopt;
  return parse_time(words.rest("the time"));
}

std::optional<bool> parse_level(const std::string& word) {
  return pick<std::optional<bool>>(
      word, {{"0", false}, {"low", false}, {"1", true}, {"high", true}, {"z", std::nullopt}, {"open", std::nullopt}},
      "level");
}

Register parse_target(const std::string& word, const char* instruction) {
  return pick<Register>(word, {{instruction, Register::instruction}, {"data", Register::data}}, "register");
}

std::vector<std::uint8_t> parse_bytes(Words& words, unsigned most) {
  std::vector<std::uint8_t> bytes;
  do {
    if (!words.at_text() || most < 0xFF) {
      bytes.push_back(static_cast<std::uint8_t>(parse_number(words.word("a value"), 0, most)));
    } else {
      for (const char byte : words.text()) bytes.push_back(static_cast<std::uint8_t>(byte));
    }
  } while (!words.done());
  return bytes;
}

void parse_expectation(Step& step, Words& words, const std::string& folder) {
  step.kind = words.at_text() ? Kind::expect_text
                              : pick<Kind>(words.word("what to expect"),
                                           {{"text", Kind::expect_text},
                                            {"row", Kind::expect_row},
                                            {"uart", Kind::expect_uart},
                                            {"picture", Kind::expect_picture},
                                            {"finding", Kind::expect_finding}},
                                           "expectation");
  if (step.kind == Kind::expect_row) {
    step.number = parse_number(words.word("the row's number"), 1, 4);
    step.text = words.text();
  } else if (step.kind == Kind::expect_picture) {
    step.text = resolve_path(folder, words.path());
  } else if (step.kind == Kind::expect_finding) {
    step.rule = parse_rule(words.word("the rule's name"));
  } else {
    step.text = wanted_text(words);
  }
}

bool parse_input(Step& step, const std::string& verb, Words& words) {
  Input& input = step.input;
  step.kind = verb == "press" ? Kind::press : Kind::input;
  if (verb == "press") {
    input = {Input::Kind::pin, words.word("the pin"), !words.take("low") && words.take("high")};
    step.time = time_after(words, "for").value_or(kDefaultPress);
  } else if (verb == "set" || verb == "pin") {
    words.take("pin");
    input = {Input::Kind::pin, words.word("the pin")};
    words.take("to");
    input.level = parse_level(words.word("the level"));
  } else if (verb == "adc") {
    input = {Input::Kind::analog};
    input.channel = parse_number(words.word("the channel"), 0, 15);
    input.voltage = parse_voltage(words.rest("the voltage"));
  } else if (verb == "uart") {
    input = {Input::Kind::uart, words.text()};
  } else if (verb != "reset") {
    return false;
  }
  input.where = step.where;
  return true;
}

bool parse_bus_step(Step& step, const std::string& verb, Words& words) {
  if (verb == "command" || verb == "data") {
    step.kind = Kind::write;
    step.target = parse_target(verb, "command");
    step.bytes = parse_bytes(words, 0xFF);
  } else if (verb == "nibble") {
    step.kind = Kind::nibble;
    step.target = words.take("data") ? Register::data : Register::instruction;
    step.bytes = parse_bytes(words, 0xF);
  } else if (verb == "read") {
    step.kind = Kind::read;
    step.target = parse_target(words.word("'status' or 'data'"), "status");
    words.take("expect");
    if (!words.done()) step.bytes = parse_bytes(words, 0xFF);
  } else if (verb == "select") {
    step.kind = Kind::select;
    for (const std::uint8_t chip : parse_bytes(words, 4)) step.number |= (1U << chip) >> 1;
  } else {
    step.kind = Kind::poll;
    return verb == "poll";
  }
  return true;
}

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
         std::all_of(text.begin(), text.end(),
                     [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '-' || letter == '_'; });
}

Step parse_step(std::string_view line, const std::string& where, const std::string& folder) {
  Step step;
  if (const std::size_t colon = line.find(':'); colon != line.npos && is_name(trim(line.substr(0, colon)))) {
    step.display_name = trim(line.substr(0, colon));
    line.remove_prefix(colon + 1);
  }
  Words words(line);
  step.where = where;
  const std::string verb = lower(words.word("a step"));
  if (verb == "wait") {
    step.time = parse_time(words.rest("the time"));
  } else if (verb == "until") {
    step.kind = words.take("uart") ? Kind::until_uart : Kind::until_text;
    step.text = wanted_text(words);
    step.time = time_after(words, "within").value_or(kDefaultPatience);
  } else if (verb == "expect") {
    parse_expectation(step, words, folder);
  } else if (verb == "save") {
    words.take("picture");
    step.kind = Kind::save_picture;
    step.text = resolve_path(folder, words.path());
  } else if (!parse_input(step, verb, words) && !parse_bus_step(step, verb, words)) {
    throw Error(
        "unknown step '{}'; the steps are wait, until, expect, save, press, set, adc, uart, reset, command, data, "
        "nibble, read, poll and select, and an option is written key = value",
        excerpt(verb));
  }
  words.end();
  return step;
}

Input release_of(const Input& press) {
  Input release = press;
  release.level.reset();
  return release;
}

std::string unescape(std::string_view text) {
  constexpr std::string_view kLetters = "rnt0\\\"'";
  constexpr std::string_view kMeanings{"\r\n\t\0\\\"'", 7};
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\') {
      bytes += text[i];
    } else if (const std::size_t known = ++i < text.size() ? kLetters.find(text[i]) : kLetters.npos;
               known != kLetters.npos) {
      bytes += kMeanings[known];
    } else if (i + 2 < text.size() && text[i] == 'x') {
      bytes += static_cast<char>(parse_number("0" + std::string(text.substr(i, 3)), 0, 0xFF));
      i += 2;
    } else {
      throw Error(R"(unknown escape '{}'; there are \r, \n, \t, \0, \\, \" and \xNN)", excerpt(text.substr(i - 1, 2)));
    }
  }
  return bytes;
}

Rule parse_rule(std::string_view name) {
  std::vector<std::string> names;
  for (const RuleInfo& rule : all_rules()) names.emplace_back(rule.name);
  std::string typed(name);
  std::replace(typed.begin(), typed.end(), '_', '-');
  return all_rules()[choose(typed, names, "rule")].rule;
}

std::string_view strip_comment(std::string_view line) {
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '#') return line.substr(0, i);
    // An apostrophe inside a word opens nothing.
    const bool may_open = line[i] != '\'' || i == 0 || line[i - 1] == ' ' || line[i - 1] == '=';
    const std::size_t length = may_open ? quoted_length(line.substr(i)) : 0;
    if (length != 0 && length != std::string_view::npos) i += length - 1;
  }
  return line;
}

std::string resolve_path(const std::string& folder, std::string path) {
  std::replace(path.begin(), path.end(), '\\', '/');
  return std::filesystem::path(folder) / path;
}

}  // namespace lcdvp
