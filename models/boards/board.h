// A display module: chips, bias ladder and glass behind one connector and one socket.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "lcdvp/boards/board_config.h"
#include "lcdvp/bus/chip.h"
#include "lcdvp/glass/bias_ladder.h"
#include "lcdvp/glass/glass.h"
#include "lcdvp/glass/picture.h"

namespace lcdvp {

class Board : public BusModule, private FindingSink, private CoreObserver {
 public:
  using LogicSignal = sc_core::sc_signal<sc_dt::sc_logic, sc_core::SC_UNCHECKED_WRITERS>;
  using Electrode = sc_core::sc_signal<double>;

  struct ChainSignal {
    const char* name;
    const sc_core::sc_signal_in_if<sc_dt::sc_logic>* signal;
  };

  /// The two electrodes that cross at a dot, numbered from 0 across the whole panel.
  struct Crossing {
    std::size_t common;
    std::size_t segment;
  };

  void set_sink(FindingSink& sink) override { sink_ = &sink; }

  /// Hears of every transfer of every controller.
  void set_observer(CoreObserver* observer) { observer_ = observer; }

  /// With Scan::pins, the last whole frame.
  Picture picture();

  /// How long the bus must idle until picture() shows what the chips now hold. Zero unless the board scans.
  [[nodiscard]] virtual Time settling_time() const = 0;

  /// Holds the blink for good, so that the final frame shows one phase.
  virtual void freeze_blink() {}

  /// Ends a run: reports what was still open, and the notes that explain a blank or wrong picture.
  void finish();

  /// The likely reason why the glass is blank; empty if it is not.
  std::string blank_reason();

  /// Whole bytes that a chip took or gave. One that several chips took at once counts once.
  std::uint64_t transfers();

  [[nodiscard]] const Panel& panel() const { return config_.panel; }
  [[nodiscard]] Voltage vlcd() const { return vlcd_; }
  [[nodiscard]] bool scans() const { return config_.scan == Scan::pins; }

  // These are empty unless the board scans. An electrode that no chip drives is null.
  [[nodiscard]] const std::vector<ChainSignal>& chain_signals() const { return chain_signals_; }
  [[nodiscard]] const std::vector<const Electrode*>& commons() const { return commons_; }
  [[nodiscard]] const std::vector<const Electrode*>& segments() const { return segments_; }

  [[nodiscard]] virtual Crossing crossing(int x, int y) const = 0;

  /// Across a dot, over the last frame and the last two frames. The board must scan.
  [[nodiscard]] Voltage rms(int x, int y) const;
  [[nodiscard]] Voltage dc(int x, int y) const;

 protected:
  Board(const sc_core::sc_module_name& name, const BoardConfig& config, const Bias& bias, Voltage vdd, Voltage vlcd);

  /// For a constructor's first initialiser, so that a refusal leaves no half-built module in the kernel.
  template <class Config>
  static const Config& validated(const Config& config) {
    config.validate();
    return config;
  }

  /// Puts a chip on the bus. `inputs` are its ports beside RS, R/W and DB, with the pins that they are.
  void add_chip(Chip& chip, const PinRouting& routing, const std::vector<Connection>& inputs);

  /// Adds a piece of glass whose frames start at `frame`. Its commons and segments follow those added before.
  Glass& add_glass(std::size_t commons, std::size_t segments, const sc_core::sc_event& frame);
  void wire_common(VoltageOut& output, Glass& glass, std::size_t common);
  void wire_segment(VoltageOut& output, Glass& glass, std::size_t segment);
  LogicSignal& add_signal(const char* name);

  /// Reports a note about the run as a whole.
  void note(Rule rule, const char* symbol, const std::string& message);

  /// Why a controller's display is off, from what its bus has seen.
  [[nodiscard]] std::string why_off(std::size_t controller, bool initialised) const;

  [[nodiscard]] virtual Picture lazy_picture(Time at) = 0;
  [[nodiscard]] virtual int running_duty(std::size_t glass) const = 0;

  /// Reports the notes on the final state.
  virtual void diagnose() = 0;
  [[nodiscard]] virtual std::string explain_blank() = 0;

  BoardConfig config_;
  Bias bias_;
  Voltage vlcd_;
  BiasLadder ladder_;
  std::vector<ChainSignal> chain_signals_;

 private:
  struct Piece {
    std::unique_ptr<Glass> glass;
    std::size_t first_common;
    std::size_t first_segment;
  };

  void report(const Finding& finding) override;
  bool absorb(const Finding& finding) override;
  void on_transfer(const Core& core, const Transfer& transfer) override;
  void on_read_strobe(const Core& core, Time rise) override;
  void on_unselected_write(Time fall) override;

  [[nodiscard]] std::size_t piece_at(const Crossing& crossing) const;
  [[nodiscard]] const Piece& piece_of(const Glass& glass) const;
  const Electrode* wire(VoltageOut& output, VoltageIn& electrode);

  Chip* first_chip_ = nullptr;
  FindingSink* sink_ = &default_sink_;
  CoreObserver* observer_ = nullptr;
  std::vector<Finding> last_findings_;  ///< The latest of each kind, to merge equal ones from several chips.
  std::uint64_t transfers_ = 0;
  Time last_transfer_ = kLongAgo;
  const Core* last_transferrer_ = nullptr;
  Time unselected_at_ = kLongAgo;
  std::size_t unselected_chips_ = 0;

  std::vector<Piece> pieces_;
  std::vector<std::unique_ptr<Electrode>> electrodes_;
  std::vector<std::unique_ptr<LogicSignal>> signals_;
  std::vector<const Electrode*> commons_;
  std::vector<const Electrode*> segments_;
};

}  // namespace lcdvp
