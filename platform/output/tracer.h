// Traces a run to a VCD: the buses and the chips' state from the timeline, the drive from the boards' signals.
#pragma once

#include <systemc>

#include "lcdvp/output/vcd_trace.h"
#include "output/vcd_writer.h"
#include "output/watched_display.h"

namespace lcdvp {

class Tracer final : public sc_core::sc_module, private Timeline::Listener {
 public:
  /// Where there are several displays, each has a scope of its own name.
  Tracer(const sc_core::sc_module_name& name, const TraceConfig& config, const std::vector<WatchedDisplay>& displays,
         Timeline& timeline);

  /// Before the run.
  void add_mcu_pin(const std::string& name, const Timeline::Channel& channel, PinMask mask);

  /// Throws an Error once the file cannot be completed.
  void check() const { writer_.check(); }
  /// Closes the trace, and writes the GTKWave save file beside it.
  void finish();

 private:
  using SC_CURRENT_USER_MODULE = Tracer;
  using Id = VcdWriter::Id;

  struct Pin {
    Id id;
    const Timeline::Channel* channel;
    PinMask mask;
  };
  struct Marker {
    const DisplayModel* display;
    Id marker;
    Id count;
    Id rule;
    std::uint64_t seen = 0;
  };
  struct Chip {
    const Core* core;
    Id busy;
    Id instruction;
    Id text;
    std::vector<std::pair<Id, StateProbe>> probes{};
    Time written_at = kLongAgo;
  };
  struct Dot {
    Id id;
    const Board::Electrode* common;
    const Board::Electrode* segment;
  };

  void declare_bus(const WatchedDisplay& display, const std::string& scope);
  void declare_state(const WatchedDisplay& display, const std::string& scope);
  void declare_drive(const WatchedDisplay& display, const std::string& scope);
  void on_instant(Time at) override;
  void trace_state(Time at);
  void trace_chain();
  void trace_glass();
  void move_to_kernel_time();

  TraceConfig config_;
  std::vector<WatchedDisplay> displays_;
  Timeline& timeline_;
  KernelTime kernel_;
  VcdWriter writer_;
  bool finished_ = false;

  std::vector<Pin> pins_;
  std::vector<Marker> markers_;
  std::vector<Chip> chips_;
  std::vector<std::pair<Id, const sc_core::sc_signal_in_if<sc_dt::sc_logic>*>> chain_;
  std::vector<std::pair<Id, const Board::Electrode*>> electrodes_;
  std::vector<Dot> dots_;
};

}  // namespace lcdvp
