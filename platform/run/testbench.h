// The hardware of one run, elaborated: the host, a board and a link for each display, and the circuit round them.
#pragma once

#include "assembly/controls.h"
#include "lcdvp/boards/board.h"
#include "lcdvp/boards/display_part.h"
#include "mcu/bus_port.h"
#include "run/poll_counter.h"
#include "run/run_spec.h"

namespace lcdvp {

class Testbench {
 public:
  /// Throws an Error for input that cannot be run.
  Testbench(const RunSpec& spec, FindingSink& sink);

  [[nodiscard]] RunHost& host() const { return *host_; }
  Circuit& circuit() { return circuit_; }
  [[nodiscard]] const Assembly& assembly() const { return *assembly_; }
  [[nodiscard]] Controls& controls() const { return *controls_; }
  [[nodiscard]] std::size_t display_count() const { return displays_.size(); }
  [[nodiscard]] Board& board(std::size_t display) const { return *displays_[display].board; }
  /// Of all displays.
  [[nodiscard]] std::vector<StrobeDecoder*> chips() const;
  [[nodiscard]] bool is_on_bus(std::size_t display) const { return spec_.displays[display].bus_line.has_value(); }
  [[nodiscard]] bool scans() const;
  /// Throws an Error if there is none.
  [[nodiscard]] std::string memory(const SavedMemory& which, Time at) const;
  /// "ST7066U (ROM 0A), 16x2, 5 V, 270 kHz, PCF8574 at 0x27".
  [[nodiscard]] std::string description(std::size_t display) const;

  /// Hears of each access on an MCU's external bus, as the pins that logic on that bus would give the display.
  std::function<void(Time at, Time done, const Pins& pins)> on_bus_access;

 private:
  struct LinkedBoard {
    std::unique_ptr<Board> board;
    std::unique_ptr<Link> link{};
    std::unique_ptr<DisplayPart> part{};
  };

  void make_host(const RunSpec& spec);
  void add_display(const DisplaySpec& display, LinkKind link, FindingSink& sink);
  void put_on_bus(Board& board, const DisplaySpec& display);
  void count_polls();

  CircuitSpec spec_;  ///< As the host has completed it.
  std::unique_ptr<RunHost> host_;
  std::vector<LinkedBoard> displays_;
  std::unique_ptr<DisplayOnBus> on_bus_;
  Circuit circuit_;
  std::unique_ptr<Assembly> assembly_;
  std::unique_ptr<Controls> controls_;
  std::optional<PollCounter> polls_;
};

}  // namespace lcdvp
