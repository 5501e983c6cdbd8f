// A graphic module: two, three or four NT7108s, with one NT7107 or, at 1/128 duty, two.
#pragma once

#include "lcdvp/boards/board.h"
#include "lcdvp/boards/graphic_display.h"
#include "lcdvp/graphic/nt7107.h"
#include "lcdvp/graphic/nt7108.h"

namespace lcdvp {

class GraphicBoard : public Board {
 public:
  /// The chips' selects, left to right and then top to bottom. Those that the panel lacks are ignored.
  LogicIn cs1{"cs1"}, cs2{"cs2"}, cs3{"cs3"}, cs4{"cs4"};
  LogicIn rstb{"rstb"};  ///< High if unbound.

  /// Throws std::invalid_argument, with the reason, if the parts do not fit together.
  explicit GraphicBoard(const sc_core::sc_module_name& name, const GraphicBoardConfig& config = {});

  NT7108& controller(std::size_t number) { return *chips_.at(number); }

  [[nodiscard]] Time settling_time() const override;

 private:
  void before_end_of_elaboration() override;

  void wire_glass();
  [[nodiscard]] int running_duty(std::size_t /*glass*/) const override { return duty_; }

  Frequency fosc_;
  int duty_;

  std::vector<std::unique_ptr<NT7108>> chips_;
  std::vector<std::unique_ptr<NT7107>> common_drivers_;
};

}  // namespace lcdvp
