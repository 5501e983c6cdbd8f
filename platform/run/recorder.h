// Keeps what --log prints and what the page shows: transfers, screens, and the bus around each first finding.
#pragma once

#include <deque>
#include <map>

#include "lcdvp/boards/board.h"
#include "run/run_result.h"
#include "run/run_sink.h"
#include "run/timeline.h"

namespace lcdvp {

class Recorder final : public CoreObserver, public Timeline::Listener {
 public:
  static constexpr std::size_t kMostTransfers = 2000;
  static constexpr std::size_t kMostScreens = 200;

  Recorder(Board& board, const RunSink& sink, const RunSpec& spec);

  void on_transfer(const Core& core, const Transfer& transfer) override;
  void on_instant(Time at, const Pins& wires) override;

  /// Keeps the picture if it is new. A cursor's blinking alone makes no new one, unless the glass is scanned.
  void look(Time at);

  /// Prints what is still held back, and hands over the rest. `result` must have its findings and picture.
  void finish(RunResult& result);

 private:
  struct Line {
    Time at;
    std::string text;
    std::uint64_t repeats;
  };

  void emit_line();
  void print();

  Board& board_;
  const RunSink& sink_;
  const RunSpec& spec_;

  std::optional<Line> line_;  ///< Held back, so that a polling loop becomes one line.
  std::string unprinted_;
  std::vector<LoggedTransfer> log_;
  std::uint64_t transfers_left_out_ = 0;

  bool stirred_ = true;  ///< The bus has moved since the last look.
  std::vector<Screen> screens_;
  std::vector<std::string> last_pixels_;
  std::uint64_t screens_left_out_ = 0;

  std::deque<BusState> recent_;
  std::map<Time, std::vector<BusState>> waveforms_;  ///< By the time of the finding.
  std::size_t findings_seen_ = 0;
};

}  // namespace lcdvp
