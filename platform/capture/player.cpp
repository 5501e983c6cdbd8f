#include "capture/player.h"

#include <algorithm>

#include "run/backpack_link.h"
#include "support/error.h"
#include "support/progress_bar.h"
#include "support/text.h"

namespace lcdvp {
namespace {

/// A capture with few strobes is not read twice to its end.
constexpr std::size_t kMostSurveyed = 2'000'000;

}  // namespace

CapturePlayer::CapturePlayer(const RunSpec& spec) : reader_(open_capture(spec.source, spec.capture)) {
  try {
    map_ = map_channels(reader_->channels(), spec.wiring, spec.connector());
  } catch (const Error& error) {
    throw Error("{}: {}", spec.source, error.what());
  }
  tied_ = tied_pins(map_.wiring, spec.connector());
  {
    ProgressBar bar("finding the sample period", spec.progress);
    sample_period_ = reader_->sample_period([&bar](double done) { bar.show(done); });
  }
  reader_->select(map_.pins_by_channel);
  read_next();
  if (!more_) throw Error("{} holds no samples of the wired channels", spec.source);
  if (spec.capture.power_on) power_on_ = *spec.capture.power_on - reader_->origin();

  notices_.push_back(
      fmt::format("wiring: {}{}{}", wiring_text(map_.wiring), map_.scope.empty() ? "" : " (in " + map_.scope + ")",
                  (tied_.driven & ~wired_pins(map_.wiring) & pin::kRw) != 0 ? "; rw is taken as low" : ""));
  if (reader_->origin() != Time{}) {
    notices_.push_back("times count from the first sample, which the file has at " + to_text(reader_->origin(), 6));
  }
  if ((map_.also_present & pin::kCs1) != 0) {
    notices_.emplace_back("the capture has chip selects; if it is of a graphic module, add --panel 128x64");
  }
  survey(spec);
}

void CapturePlayer::survey(const RunSpec& spec) {
  const CharacterBoardConfig* character = spec.character();
  Survey notes;
  std::optional<BackpackLink> backpack;
  if (spec.backpack) backpack.emplace(notes, *spec.backpack, true);
  Link& link = backpack ? static_cast<Link&>(*backpack) : notes;

  const std::unique_ptr<CaptureReader> reader = open_capture(spec.source, spec.capture);
  reader->select(map_.pins_by_channel);
  Time at{};
  I2cSurvey i2c;
  std::size_t changes = 0;
  for (Pins pins; !notes.seen_enough() && changes++ < kMostSurveyed && reader->next(at, pins);) {
    link.drive(at, pins.with(tied_.driven, tied_), 0);
    if (backpack) i2c.see(pins);
  }

  if (backpack && !i2c.answered().empty() && i2c.answered().count(spec.backpack->address) == 0) {
    std::vector<std::string> addresses(i2c.answered().size());
    std::transform(i2c.answered().begin(), i2c.answered().end(), addresses.begin(), to_hex);
    notices_.push_back(fmt::format("nothing answers at {}; the capture's I2C traffic goes to {}",
                                   to_hex(spec.backpack->address), list_of(addresses, "and")));
  }
  if (character != nullptr && !character->chip.start) {
    if (power_on_ || !notes.lacks_initialisation()) return;
    notices_.emplace_back(
        "the capture does not start with a Function Set; if the display was running already, state its mode with "
        "--initial");
  } else if (character != nullptr) {
    if (character->chip.start->mode.eight_bit) return;
    const Survey::Phase phase = notes.nibble_phase();
    half_sent_ = phase.half_sent;
    // Two controllers share one configuration, and only one of them is in the middle of a byte.
    if (half_sent_ && !spec.backpack && (spec.connector().pins & pin::kE2) != 0) {
      half_sent_ = false;
      left_out_until_ = notes.first_fall();
    }
    notices_.push_back(fmt::format("nibble phase: the first strobe is the {} half of a byte, {}",
                                   phase.half_sent ? "second" : "first",
                                   phase.evidence != nullptr ? std::string("going by ") + phase.evidence
                                                             : "assumed, since nothing in the capture tells"));
  } else if (const std::optional<Survey::Chatter> chatter = notes.chatter()) {
    left_out_until_ = chatter->end;
    notices_.push_back(fmt::format("power-up chatter: {} of RESET and E up to {} are left out",
                                   count_of(chatter->edges, "edge"), to_text(chatter->end, 6)));
  }
}

void CapturePlayer::adapt(CharacterConfig& config) const {
  config.power_on = power_on_;
  if (config.start) config.start->half_sent = half_sent_;
}

std::string CapturePlayer::description() const {
  return fmt::format("a capture, exact to {}", to_text(sample_period_));
}

void CapturePlayer::read_next() {
  more_ = reader_->next(next_at_, next_);
  next_ = next_.with(tied_.driven, tied_);
}

Pins CapturePlayer::first_pins() {
  // An unpowered chip hears nothing, and chatter is not worth hearing.
  const Time deaf_until = std::max({next_at_, power_on_.value_or(kLongAgo), left_out_until_});
  Pins pins;
  for (; more_ && next_at_ <= deaf_until; read_next()) pins = next_;
  return pins;
}

void CapturePlayer::start(Link& link) {
  link_ = &link;
  link.drive(Time{}, first_pins(), 0);
}

std::optional<Time> CapturePlayer::run_until(Time end) {
  for (; more_ && next_at_ <= end; read_next()) link_->drive(next_at_, next_, 0);
  return !more_ && next_at_ <= end ? std::optional(next_at_) : std::nullopt;
}

}  // namespace lcdvp
