// One run's elaborated platform: a source, a link and a board, with whatever watches them.
// Build it before the simulation starts, and drive it from one SC_THREAD.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "capture/player.h"
#include "iss/fsmc_port.h"
#include "iss/mcu.h"
#include "report/tracer.h"
#include "run/backpack_link.h"
#include "run/recorder.h"
#include "run/tap.h"
#include "scenario/scripted_bus.h"

namespace lcdvp {

class Bench {
 public:
  /// Throws an Error for input that cannot be run.
  explicit Bench(const RunSpec& spec);

  void start();

  /// False if the run is over before that: a crash, an error with --stop-on-error, Ctrl-C, or the cut-off.
  bool run_until(Time end);
  void run_to_end_of_capture();

  /// Called every few simulated milliseconds.
  std::function<void()> on_slice;

  void schedule(const TimedInput& input) { inputs_.emplace(input.at, input.input); }

  /// Throws an Error if the MCU cannot take this input.
  void check(const Input& input) const;

  /// Lets a scan show the final state, closes the trace, and fills in all that the bench knows.
  void finish(RunResult& result);

  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] bool over() const;
  [[nodiscard]] double capture_progress() const { return player_ ? player_->progress() : 0; }
  [[nodiscard]] Board& board() const { return *board_; }
  [[nodiscard]] const RunSink& sink() const { return sink_; }
  [[nodiscard]] const Mcu* mcu() const { return mcu_.get(); }
  [[nodiscard]] ScriptedBus& scripted_bus() const { return *scripted_bus_; }
  [[nodiscard]] std::optional<bool> backlight() const;

  /// The last 64 KiB or more that the UART has sent, and how much in all.
  [[nodiscard]] const std::string& uart() const { return uart_; }
  [[nodiscard]] std::uint64_t uart_count() const { return uart_count_; }

  [[nodiscard]] std::string display_description() const;

 private:
  void make_source();
  void make_board();
  void connect();
  void connect_fsmc(unsigned rs_line);
  void run_slice(Time end);
  void reach(Time at);
  void apply(const Input& input);

  const RunSpec& spec_;
  KernelTime kernel_;
  RunSink sink_;

  std::unique_ptr<Mcu> mcu_;
  std::unique_ptr<CapturePlayer> player_;
  std::unique_ptr<ScriptedBus> scripted_bus_;
  Source* source_ = nullptr;

  std::unique_ptr<Board> board_;
  std::unique_ptr<Link> link_;
  std::unique_ptr<FsmcPort> fsmc_;
  std::unique_ptr<Timeline> timeline_;
  std::unique_ptr<Tap> tap_;
  std::unique_ptr<BackpackLink> backpack_;
  std::unique_ptr<Tracer> tracer_;
  std::unique_ptr<Recorder> recorder_;
  Link* host_link_ = nullptr;

  Time now_{};
  bool stops_with_source_ = false;
  bool source_ended_ = false;
  std::multimap<Time, Input> inputs_;
  std::string uart_;
  std::uint64_t uart_count_ = 0;
};

}  // namespace lcdvp
