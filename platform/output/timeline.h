// Turns a run into instants in the order of time, for whoever records it. The chips settle lazily and the host may be
// ahead of the kernel, so an instant is handed out only when time has moved past it.
#pragma once

#include <deque>
#include <vector>

#include "lcdvp/bus/chip_bus.h"
#include "lcdvp/circuit/part.h"

namespace lcdvp {

class Timeline {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// The chips and every channel are in their state after this instant.
    virtual void on_instant(Time at) = 0;
  };

  /// One pin word: a display's bus, or as a part, whatever nets it is connected to.
  class Channel final : public BusWatcher, public Part {
   public:
    Channel(Timeline& timeline, ChipBus* bus) : Part("probe", {}), timeline_(timeline), bus_(bus) {}
    /// What host and chips together put on the pins.
    [[nodiscard]] const Pins& wires() const { return wires_; }
    /// Whether the host has told its pins, and not only moved signals.
    [[nodiscard]] bool told() const { return told_; }

    void on_time(Time at) override { timeline_.catch_up(at); }
    void on_host_pins(const Pins& pins) override {
      told_ = true;
      host_ = pins;
    }
    void apply(Time at, const Pins& outside, Origin /*origin*/) override {
      on_time(at);
      host_ = outside;
    }

    /// For a source that must not move the chips on: the change waits until time has passed it.
    void post(Time at, const Pins& pins) { posted_.emplace_back(at, pins); }

   private:
    friend class Timeline;
    Timeline& timeline_;
    ChipBus* bus_;
    bool told_ = false;
    Pins host_;
    Pins wires_;
    std::deque<std::pair<Time, Pins>> posted_;
  };

  Channel& add_channel(ChipBus* bus = nullptr) { return channels_.emplace_back(*this, bus); }
  /// Add the channels first. Until there is a listener, the buses pay nothing.
  void add(Listener& listener);
  [[nodiscard]] bool watched() const { return !listeners_.empty(); }

  /// Hands out every instant before `now`, and opens the one at `now`.
  void catch_up(Time now);
  /// The latest time that any chip has heard of.
  [[nodiscard]] Time latest() const;

 private:
  [[nodiscard]] Time next_change(Time after) const;

  std::deque<Channel> channels_;

  std::vector<Listener*> listeners_;
  Time open_{};
};

}  // namespace lcdvp
