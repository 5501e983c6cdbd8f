#include "capture/channel_map.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <map>
#include <tuple>

#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr PinMask kCs0 = pin::bit(pin::kCount);
constexpr PinMask kSelects = pin::kCs1 | pin::kCs2 | pin::kCs3 | pin::kCs4;

/// A name that says it is the display's beats any other; then the more usual name wins.
constexpr int kMarkedRank = 10;

using Guess = PinMatch;

// Where selects count from 0, each is the next one.
Guess guess_bare(const std::string& name) { return name == "cs0" ? Guess{kCs0, 3} : match_display_pin(name); }

/// The MCU's or the analyser's pin in a label such as "RS (PB4)" or "CH2 E".
bool is_pin_label(const std::string& word) {
  const std::size_t digits = word.find_last_not_of("0123456789") + 1;
  const std::string stem = word.substr(0, digits);
  return digits < word.size() && (stem == "ch" || stem == "gpio" || (stem.size() == 2 && stem[0] == 'p'));
}

Guess guess(const std::string& channel) {
  constexpr std::array<std::string_view, 6> kMarks{"glcd", "lcd", "lcm", "display", "disp", "i2c"};
  constexpr std::array<std::string_view, 10> kDecorations{"i", "o", "io", "in", "out", "n", "pin", "pad", "reg", "sig"};
  if (const Guess whole = guess_bare(squeeze(channel)); whole.pin != 0) return whole;
  std::string unmarked;
  std::string name;
  bool marked = false;
  for (std::string word : split(lower(channel), " _.-()[]:")) {
    for (const std::string_view mark : kMarks) {
      if (!starts_with(word, mark)) continue;
      word.erase(0, mark.size());
      marked = true;
    }
    unmarked += squeeze(word);
    if (std::count(kDecorations.begin(), kDecorations.end(), word) == 0 && !is_pin_label(word)) name += squeeze(word);
  }
  Guess found = guess_bare(unmarked);
  if (found.pin == 0) found = guess_bare(name);
  if (found.pin == 0 && (starts_with(name, "n") || ends_with(name, "n"))) {
    // Only these are ever active low: "din" is no D/I.
    found = guess_bare(name.substr(name[0] == 'n' ? 1 : 0, name.size() - 1));
    found.pin &= pin::kRstb | kSelects | kCs0;
  }
  found.rank += marked ? kMarkedRank : 0;
  return found;
}

struct Match {
  std::size_t channel;
  int rank;
  std::optional<std::size_t> rival{};
};
using Matches = std::map<PinMask, Match>;

PinMask pins_of(const Matches& matches) {
  PinMask pins = 0;
  for (const auto& match : matches) pins |= match.first;
  return pins;
}

void offer(Matches& matches, PinMask pin, const Match& match, const std::vector<Channel>& channels) {
  const auto [known, is_new] = matches.emplace(pin, match);
  if (is_new || channels[known->second.channel].id == channels[match.channel].id) return;
  if (match.rank == known->second.rank) known->second.rival = match.channel;
  if (match.rank > known->second.rank) known->second = match;
}

/// Moves the matches in `pins` up by `places`.
void shift_up(Matches& matches, PinMask pins, int places) {
  Matches moved;
  for (const auto& [pin, match] : matches) moved.emplace((pins & pin) != 0 ? pin << places : pin, match);
  matches = moved;
}

void drop(Matches& matches, PinMask pins) {
  for (auto match = matches.begin(); match != matches.end();) {
    match = (match->first & pins) != 0 ? matches.erase(match) : std::next(match);
  }
}

void tidy(Matches& matches, const Connector& connector, PinMask given) {
  const PinMask found = pins_of(matches);
  if ((found & kCs0) != 0) {
    const Match first = matches.at(kCs0);
    drop(matches, kCs0 | pin::kCs4);
    shift_up(matches, kSelects, 1);
    matches.emplace(pin::kCs1, first);
  }
  if (connector.data == pin::kDbHigh) {
    // Four lines numbered from 0 are DB4..7. Part of a low half, or one under other names, is what an analyser calls
    // its spare channels.
    const auto rank_of = [&](PinMask pin) { return matches.count(pin) > 0 ? matches.at(pin).rank : 0; };
    if (((found | given) & pin::kDb) == pin::kDbLow && (given & pin::kDb) == 0) {
      shift_up(matches, pin::kDbLow, 4);
    } else if (((found | given) & pin::kDbLow) != pin::kDbLow || (given & pin::kDb) == pin::kDbHigh ||
               rank_of(1) < rank_of(0x80)) {
      drop(matches, pin::kDbLow);
    }
  }
  // Beside an lcd_e, a bare "reset" is the design's own.
  const auto marked = [&](PinMask pin) { return matches.count(pin) > 0 && matches.at(pin).rank > kMarkedRank; };
  if (marked(pin::kE) && !marked(pin::kRstb)) drop(matches, pin::kRstb);
}

std::string channel_list(const std::vector<Channel>& channels) {
  constexpr std::size_t kMostListed = 48;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(channels.size(), kMostListed); ++i)
    names.push_back(excerpt(channels[i].full_name()));
  if (channels.size() > kMostListed) names.push_back(fmt::format("{} more", channels.size() - kMostListed));
  return names.empty() ? "the file has no channels" : "the file's channels are " + list_of(names, "and");
}

/// The scope that has most of the pins; then one called "bus", then the best names, then the outermost.
std::string best_scope(const std::map<std::string, Matches>& scopes, const Connector& connector) {
  std::string best;
  std::tuple<std::size_t, bool, std::size_t, int, long> best_score{};
  for (const auto& [scope, matches] : scopes) {
    const PinMask found = pins_of(matches);
    int ranks = 0;
    for (const auto& match : matches) ranks += match.second.rank;
    const decltype(best_score) score{std::bitset<32>(found & (connector.required | connector.data)).count(),
                                     ends_with("." + scope, ".bus"), std::bitset<32>(found & connector.pins).count(),
                                     ranks, -std::count(scope.begin(), scope.end(), '.')};
    if (score > best_score) std::tie(best, best_score) = std::tie(scope, score);
  }
  return best;
}

}  // namespace

std::size_t find_channel(const std::vector<Channel>& channels, const std::string& typed, const std::string& scope) {
  // The exact name, then any case, then the end of a scoped name, then letters and digits alone.
  const auto closeness = [&](const Channel& channel) {
    const std::string full = channel.full_name();
    if (full == typed) return 6;
    const int here = channel.scope == scope ? 1 : 0;
    if (lower(full) == lower(typed)) return 5;
    if (ends_with(lower(full), "." + lower(typed))) return 3 + here;
    return squeeze(channel.name) == squeeze(typed) && !squeeze(typed).empty() ? 1 + here : 0;
  };
  Matches best;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (const int rank = closeness(channels[i])) offer(best, 1, {i, rank}, channels);
  }
  if (best.empty()) throw Error("there is no channel '{}'; {}", excerpt(typed), channel_list(channels));
  const Match& match = best.at(1);
  if (match.rival) {
    throw Error("'{}' could be {} or {}; give the whole name", excerpt(typed),
                excerpt(channels[match.channel].full_name()), excerpt(channels[*match.rival].full_name()));
  }
  return match.channel;
}

ChannelMap map_channels(const std::vector<Channel>& channels, const Wiring& given, const Connector& connector) {
  std::map<std::string, Matches> scopes;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const Guess found = guess(channels[i].name);
    if (found.pin != 0) offer(scopes[channels[i].scope], found.pin, {i, found.rank}, channels);
  }
  for (auto& scope : scopes) tidy(scope.second, connector, wired_pins(given));

  ChannelMap map{given, std::vector<PinMask>(channels.size()), best_scope(scopes, connector)};
  for (const auto& [pin, wire] : given) {
    if (wire.level()) continue;
    const std::string& source = wire.source;
    const std::size_t channel = find_channel(channels, source, map.scope);
    if (map.pins_by_channel[channel] != 0) {
      throw Error("the channel '{}' is wired twice, to {}", excerpt(source),
                  wire_names(map.pins_by_channel[channel] | pin, "and"));
    }
    map.pins_by_channel[channel] = pin;
  }

  Matches matches = scopes[map.scope];
  // If --wire has given one of D0..D3 to another pin, they are an analyser's own names, and no half of the bus.
  const auto is_taken = [&](const auto& match) {
    const PinMask taken_by = map.pins_by_channel[match.second.channel];
    return (match.first & pin::kDbLow) != 0 && (taken_by & ~pin::kDbLow) != 0;
  };
  if (std::any_of(matches.begin(), matches.end(), is_taken)) drop(matches, pin::kDbLow);
  map.also_present = pins_of(matches) & ~connector.pins;
  const PinMask needed = connector.required | connector.data;
  const PinMask elsewhere = needed & ~pins_of(matches);
  for (const auto& scope : scopes) {
    for (const auto& [pin, match] : scope.second) {
      if ((pin & elsewhere) != 0) offer(matches, pin, match, channels);
    }
  }
  for (const auto& [pin, match] : matches) {
    const Channel& channel = channels[match.channel];
    if ((pin & connector.pins) == 0 || given.count(pin) > 0 || map.pins_by_channel[match.channel] != 0) continue;
    if (match.rival) {
      throw Error("{} could be the channel {} or {}; choose with --wire", wire_names(pin, ""),
                  excerpt(channel.full_name()), excerpt(channels[*match.rival].full_name()));
    }
    map.pins_by_channel[match.channel] = pin;
    map.wiring[pin].source = channel.scope == map.scope ? channel.name : channel.full_name();
  }

  if (const PinMask missing = needed & ~wired_pins(map.wiring); missing != 0) {
    const bool is_i2c = (map.also_present & pin::kScl) != 0;
    throw Error(
        "cannot tell which channel is {}; {}; {}", wire_names(missing, "or"), channel_list(channels),
        is_i2c ? "for a backpack, add --i2c with its address" : "name them with --wire, as in --wire rs=NAME,e=NAME");
  }
  return map;
}

}  // namespace lcdvp
