// Plays a capture into a link.
#pragma once

#include "capture/channel_map.h"
#include "capture/survey.h"
#include "run/source.h"

namespace lcdvp {

class CapturePlayer final : public Source {
 public:
  /// Reads the header and finds the wiring. Throws an Error.
  explicit CapturePlayer(const RunSpec& spec);

  /// Tells a character chip when it got power, and which half of a byte comes first.
  void adapt(CharacterConfig& config) const;

  [[nodiscard]] Host host() const override { return {true, sample_period_, kLongAgo, tied_.driven}; }
  [[nodiscard]] std::string description() const override;
  [[nodiscard]] std::vector<std::string> notices() const override { return notices_; }
  [[nodiscard]] std::vector<std::string> warnings() const override { return reader_->warnings(); }
  void start(Link& link) override;
  std::optional<Time> run_until(Time end) override;

  [[nodiscard]] double progress() const { return reader_->progress(); }

  /// The time of the next change, or of the capture's end. Until then there is nothing to play.
  [[nodiscard]] Time next_change() const { return next_at_; }

 private:
  void survey(const RunSpec& spec);
  void read_next();

  /// The first state, or the one at power-on if that is later. Leaves the next change waiting.
  Pins first_pins();

  std::unique_ptr<CaptureReader> reader_;
  ChannelMap map_;
  Pins tied_;
  Time sample_period_{};
  std::optional<Time> power_on_;
  bool half_sent_ = false;
  Time left_out_until_ = kLongAgo;
  std::vector<std::string> notices_;

  Link* link_ = nullptr;
  bool more_ = false;
  Time next_at_{};
  Pins next_;
};

}  // namespace lcdvp
