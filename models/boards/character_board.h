// A character module: one controller, or two on a 40x4, with the extension drivers that its glass needs.
#pragma once

#include "lcdvp/boards/board.h"
#include "lcdvp/boards/character_display.h"
#include "lcdvp/character/controller.h"
#include "lcdvp/extension/segment_driver.h"

namespace lcdvp {

class CharacterBoard : public Board {
 public:
  LogicIn e2{"e2"};  ///< The strobe of rows 3 and 4, where they have a controller of their own.

  /// Throws std::invalid_argument, with the reason, if the parts do not fit together.
  explicit CharacterBoard(const sc_core::sc_module_name& name, const CharacterBoardConfig& config = {});

  CharacterController& controller(std::size_t number = 0) { return *controllers_.at(number); }
  [[nodiscard]] std::size_t driver_count() const { return drivers_.size(); }

  [[nodiscard]] Time settling_time() const override;
  void freeze_blink() override;

 private:
  using DataWire = sc_core::sc_signal_inout_if<sc_dt::sc_logic>;

  void before_end_of_elaboration() override;

  void wire_glass(CharacterController& chip, const std::vector<ChainLink>& chain);
  SegmentDriver& add_driver(DriverType type);
  DataWire& add_data_wire();

  [[nodiscard]] int running_duty(std::size_t glass) const override { return scan_mode(core(glass)).duty; }

  [[nodiscard]] CharacterCore& core(std::size_t number) const { return static_cast<CharacterCore&>(bus_.core(number)); }

  const CharacterLayout& layout_;
  bool wired_by_hand_;
  std::vector<std::unique_ptr<CharacterController>> controllers_;
  std::vector<std::unique_ptr<SegmentDriver>> drivers_;
  std::vector<std::unique_ptr<sc_core::sc_signal_resolved>> resolved_wires_;
};

}  // namespace lcdvp
