// Value change dumps, from any simulator or analyser.
#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_map>

#include "capture/reader.h"
#include "support/error.h"
#include "support/input_file.h"
#include "support/quantity.h"
#include "support/text.h"

namespace lcdvp {
namespace {

/// A wider vector is a memory or a string, and no part of a display's bus.
constexpr int kWidestVector = 64;

template <class Number>
bool parse_whole(std::string_view text, Number& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size();
}

class VcdReader final : public CaptureReader {
 public:
  VcdReader(const std::string& path, const CaptureSpec& spec) : file_(path), rate_(spec.sample_rate) {
    read_header();
    if (femtoseconds_ == 0 && spec.time_exponent) femtoseconds_ = *parse_decimal("1", *spec.time_exponent + 3);
    if (femtoseconds_ == 0) throw Error("{} has no $timescale; say what its times count with --time-unit", path);
  }

  void select(const std::vector<PinMask>& pins_by_channel) override {
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
      if (pins_by_channel[channel] == 0) continue;
      const std::size_t id = channels_[channel].id;
      signals_[id / kWidestVector].push_back({id % kWidestVector, pins_by_channel[channel]});
      set_level(pins_, pins_by_channel[channel], 'x');
    }
  }

  bool next(Time& at, Pins& pins) override {
    for (;;) {
      const std::string_view word = file_.next_word();
      const Time instant = now_;
      if (!word.empty() && word[0] != '#') {
        read_change(word);
        continue;
      }
      if (!word.empty()) read_time(word);
      if (word.empty() && file_.unterminated()) cut_short();
      at = instant;
      if (any_value_ && (word.empty() || now_ != instant) && pins_ != sent_) {
        sent_ = pins = pins_;
        return true;
      }
      if (word.empty()) return false;
    }
  }

  [[nodiscard]] double progress() const override { return file_.progress(); }

  Time sample_period() override {
    const Time unit{static_cast<std::int64_t>((femtoseconds_ + 999) / 1000)};
    return rate_ ? std::max(rate_->periods(1), unit) : unit;
  }

 private:
  struct Bit {
    std::size_t from_right;
    PinMask pins;
  };

  void cut_short() {
    if (warning_.empty()) warning_ = file_.where() + ": the file is cut short; it was played as far as it goes";
  }

  /// A word that makes no sense is only the end of a file that is cut short, if it is the last.
  void malformed(const std::string& cause) {
    if (!file_.unterminated()) throw Error("{}: {}", file_.where(), cause);
    cut_short();
  }

  /// The words up to $end. Nothing if the file ends first.
  std::optional<std::vector<std::string>> read_section() {
    constexpr std::size_t kMostWords = 256;
    std::vector<std::string> words;
    for (std::string_view word = file_.next_word(); word != "$end"; word = file_.next_word()) {
      if (word.empty()) return std::nullopt;
      if (words.size() < kMostWords) words.emplace_back(word);
    }
    return words;
  }

  void read_header() {
    std::vector<std::string> scopes;
    for (std::string keyword; keyword != "$enddefinitions";) {
      keyword = file_.next_word();
      if (keyword == "META") {
        for (int word = 0; word < 2; ++word) file_.next_word();  // sigrok-cli's "META samplerate: N".
        continue;
      }
      if (!keyword.empty() && keyword[0] != '$') {
        throw Error("{}: '{}' comes before $enddefinitions, and is no VCD keyword", file_.where(), excerpt(keyword));
      }
      const auto words = read_section();
      if (!words) throw Error("{}: the file ends in its header, before $enddefinitions", file_.where());
      if (keyword == "$scope") scopes.push_back(words->size() > 1 ? words->back() : "");
      if (keyword == "$upscope" && !scopes.empty()) scopes.pop_back();
      if (keyword == "$var") declare(*words, fmt::format("{}", fmt::join(scopes, ".")));
      if (keyword == "$timescale") read_timescale(fmt::format("{}", fmt::join(*words, "")));
      if (keyword == "$comment" && !rate_) rate_ = find_sample_rate(fmt::format("{}", fmt::join(*words, " ")));
    }
  }

  void read_timescale(const std::string& text) {
    const std::size_t unit = std::min(text.find_first_not_of("0123456789."), text.size());
    const std::optional<int> exponent = time_unit_exponent(text.substr(unit));
    femtoseconds_ = exponent ? parse_decimal(text.substr(0, unit), *exponent + 3).value_or(0) : 0;
    if (femtoseconds_ <= 0 || femtoseconds_ > *parse_decimal("100", 15)) {
      throw Error("{}: '{}' is not a timescale such as 1 ns", file_.where(), excerpt(text));
    }
  }

  // $var TYPE WIDTH ID NAME [RANGE] $end. sigrok writes names with spaces in them.
  void declare(const std::vector<std::string>& words, const std::string& scope) {
    int width = 0;
    if (words.size() < 4 || !parse_whole(words[1], width) || width < 0) {
      throw Error("{}: a $var needs a type, a width, an identifier and a name", file_.where());
    }
    const auto [known, is_new] = ids_.emplace(words[2], signals_.size());
    if (is_new) signals_.emplace_back();
    if (signals_.size() + channels_.size() > kMostChannels) {
      throw Error("{}: there are more signals than the limit of {}", file_.where(), kMostChannels);
    }
    if (words[2].size() == 1) short_ids_[words[2][0] & 0xFF] = known->second + 1;
    if (width > kWidestVector || starts_with(words[0], "real") || words[0] == "string" || words[0] == "event") return;

    std::string name = words[3];
    for (std::size_t i = 4; i < words.size(); ++i) name += (words[i][0] == '[' ? "" : " ") + words[i];
    int left = width - 1;
    int right = 0;
    const std::size_t open = name.rfind('[');
    const std::vector<std::string> range = split(name.substr(std::min(open, name.size())), "[:]");
    if (range.size() == 2 && parse_whole(range[0], left) && parse_whole(range[1], right)) name.erase(open);
    for (int bit = 0; bit < width; ++bit) {
      const long index = left >= right ? long{right} + bit : long{right} - bit;
      channels_.push_back({width == 1 ? name : fmt::format("{}[{}]", name, index), scope,
                           known->second * kWidestVector + static_cast<std::size_t>(bit)});
    }
  }

  void read_time(std::string_view word) {
    std::uint64_t ticks = 0;
    Wide ps = 0;
    if (parse_whole(word.substr(1), ticks)) {
      ps = femtoseconds_ % 1000 == 0 ? ticks * (femtoseconds_ / 1000) : ticks * femtoseconds_ / 1000;
    } else if (const std::optional<Wide> long_ticks = parse_decimal(word.substr(1), 0);
               long_ticks && word.find_first_not_of("0123456789", 1) == word.npos && word.size() < 22) {
      ps = *long_ticks * femtoseconds_ / 1000;  // In femtoseconds, 64 bits last only five hours.
    } else {
      return malformed(fmt::format("'{}' is not a time", excerpt(word)));
    }
    if (ps > kLongestTime.count()) return malformed("the time is past the limit of 240 hours");
    if (ps < now_.count()) return malformed(fmt::format("the time goes backwards, to {}", excerpt(word)));
    now_ = Time{static_cast<std::int64_t>(ps)};
  }

  const std::vector<Bit>* find_signal(std::string_view id) {
    if (id.size() == 1 && short_ids_[id[0] & 0xFF] != 0) return &signals_[short_ids_[id[0] & 0xFF] - 1];
    if (const auto found = ids_.find(std::string(id)); found != ids_.end()) return &signals_[found->second];
    if (id.empty() && file_.next_word().empty()) {
      cut_short();
    } else {
      malformed(fmt::format("no $var declares the identifier '{}'", excerpt(id)));
    }
    return nullptr;
  }

  void read_change(std::string_view word) {
    const char kind = static_cast<char>(word[0] | 0x20);
    if (word[0] == '$') {
      // $dumpoff lists every signal as x, which says nothing about the wires.
      if ((word == "$comment" || word == "$dumpoff") && !read_section()) cut_short();
      return;
    }
    const bool is_vector = kind == 'b' || kind == 'r' || kind == 's';
    if (Pins ignored; !is_vector && !set_level(ignored, 0, word[0])) {
      return malformed(fmt::format("'{}' is not a value change", excerpt(word)));
    }
    value_ = is_vector ? word.substr(1) : word.substr(0, 1);
    const std::vector<Bit>* bits = find_signal(is_vector ? file_.next_word() : word.substr(1));
    if (bits == nullptr) return;
    any_value_ = any_value_ || !bits->empty();
    for (const Bit& bit : *bits) {
      // A short value is extended to the left with its first digit, or with 0 if that is 1.
      const bool given = bit.from_right < value_.size();
      const char level = given ? value_[value_.size() - 1 - bit.from_right] : value_[0] == '1' ? '0' : value_[0];
      if (!set_level(pins_, bit.pins, level)) return malformed(fmt::format("'{}' is not binary", excerpt(value_)));
    }
  }

  TextFile file_;
  std::optional<Frequency> rate_;
  Wide femtoseconds_ = 0;  ///< In one unit of time.
  std::unordered_map<std::string, std::size_t> ids_;
  std::array<std::size_t, 256> short_ids_{};  ///< By one-letter identifier: the signal's number plus 1.
  std::vector<std::vector<Bit>> signals_;

  std::string value_;
  Time now_{};
  Pins pins_;
  std::optional<Pins> sent_;
  bool any_value_ = false;
};

}  // namespace

std::unique_ptr<CaptureReader> open_vcd(const std::string& path, const CaptureSpec& spec) {
  return std::make_unique<VcdReader>(path, spec);
}

}  // namespace lcdvp
