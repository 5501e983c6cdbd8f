// Traces a run to a VCD: the bus and the chips' state from the timeline, the drive from the board's signals.
#pragma once

#include <systemc>
#include <vector>

#include "lcdvp/boards/board.h"
#include "report/vcd_writer.h"
#include "run/run_sink.h"
#include "run/timeline.h"

namespace lcdvp {

class Tracer final : public sc_core::sc_module, public Timeline::Listener {
 public:
  SC_HAS_PROCESS(Tracer);
  Tracer(const sc_core::sc_module_name& name, const RunSpec& spec, Board& board, Timeline& timeline,
         const RunSink& sink);

  void on_instant(Time at, const Pins& wires) override;

  /// Throws an Error once the file cannot be completed.
  void check() const { writer_.check(); }

  /// Closes the trace, and writes the GTKWave save file beside it.
  void finish(Time end);

 private:
  using Id = VcdWriter::Id;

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

  void declare_bus(PinMask pins);
  void declare_state();
  void declare_drive();
  void trace_state(Time at);
  void trace_chain();
  void trace_glass();
  void move_to_kernel_time();

  const TraceSpec& spec_;
  Board& board_;
  Timeline& timeline_;
  const RunSink& sink_;
  KernelTime kernel_;
  VcdWriter writer_;

  std::vector<std::pair<Id, PinMask>> pins_;
  std::vector<Chip> chips_;
  Id marker_ = 0;
  Id count_ = 0;
  Id rule_ = 0;
  std::uint64_t findings_seen_ = 0;
  std::vector<std::pair<Id, const sc_core::sc_signal_in_if<sc_dt::sc_logic>*>> chain_;
  std::vector<std::pair<Id, const Board::Electrode*>> electrodes_;
  std::vector<Dot> dots_;
};

}  // namespace lcdvp
