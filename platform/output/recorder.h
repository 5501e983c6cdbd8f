// Keeps what --log prints and what the page shows: transfers, screens, and the bus around each first finding.
#pragma once

#include <deque>
#include <map>
#include <optional>

#include "output/watched_display.h"
#include "result/run_result.h"

namespace lcdvp {

class Recorder final : private CoreObserver, private Timeline::Listener {
 public:
  static constexpr std::size_t kMostTransfers = 2000;
  static constexpr std::size_t kMostScreens = 200;

  /// Each transfer is printed to `log_descriptor`, unless that is negative. With `keeps`, all is kept for the page.
  Recorder(const std::vector<WatchedDisplay>& displays, Timeline& timeline, int log_descriptor, bool keeps);

  /// Keeps each picture that is new. A cursor's blinking alone makes no new one, unless the glass is scanned.
  void look(Time at);
  /// Returns 0, or the errno for which the log cannot be written.
  int flush_log();
  /// Prints what is still held back, and hands over the rest. `result` must have its findings and displays.
  void finish(RunResult& result);

 private:
  struct Record {
    WatchedDisplay watched;
    bool stirred = true;  ///< The bus has moved since the last look.
    std::vector<Screen> screens{};
    std::vector<std::string> last_pixels{};
    std::uint64_t screens_left_out = 0;
    std::deque<BusState> recent{};
    std::map<Time, std::vector<BusState>> waveforms{};  ///< By the time of the finding.
    std::size_t findings_seen = 0;
  };

  void on_transfer(const Core& core, const Transfer& transfer) override;
  void on_instant(Time at) override;
  std::string stir(const Core& core);
  void emit_line();
  void print();

  std::vector<Record> records_;
  int log_descriptor_;
  int log_error_ = 0;
  bool keeps_;

  std::optional<LoggedTransfer> line_;  ///< Held back, so that a polling loop becomes one line.
  std::uint64_t repeats_ = 0;
  std::string unprinted_;
  std::vector<LoggedTransfer> log_;
  std::uint64_t transfers_left_out_ = 0;
};

}  // namespace lcdvp
