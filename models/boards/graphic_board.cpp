#include "lcdvp/boards/graphic_board.h"

namespace lcdvp {
namespace {

/// The rest of the running frame, in which a new start line is not yet taken, and one whole frame, with time to spare.
constexpr int kSettlingFrames = 3;

}  // namespace

GraphicBoard::GraphicBoard(const sc_core::sc_module_name& name, const GraphicBoardConfig& config)
    : Board(name, std::make_unique<GraphicDisplayModel>(config)), fosc_(config.chip.fosc), duty_(config.duty()) {
  const std::array<LogicIn*, 4> selects{&cs1, &cs2, &cs3, &cs4};
  for (int line = 0; line < config.select_lines(); ++line) connections_.push_back({pin::kCs1 << line, selects[line]});
  connections_.push_back({pin::kRstb, &rstb});

  for (int number = 0; number < panel().controllers(); ++number) {
    chips_.push_back(std::make_unique<NT7108>(sc_core::sc_gen_unique_name("controller"), bus_.decoder(number)));
    NT7108& chip = *chips_.back();
    add_chip(chip, {{pin::kE, &chip.e},
                    {pin::kCs1, &chip.cs1b},
                    {pin::kCs2, &chip.cs2b},
                    {pin::kCs3, &chip.cs3},
                    {pin::kRstb, &chip.rstb}});
    straps_.tie(chip.adc, config.adc ? '1' : '0');
  }
  if (scans()) wire_glass();
}

void GraphicBoard::before_end_of_elaboration() {
  Board::before_end_of_elaboration();
  for (LogicIn* select : {&cs1, &cs2, &cs3, &cs4}) straps_.tie_if_unbound(*select, 'Z');
  straps_.tie_if_unbound(rstb, '1');
}

void GraphicBoard::wire_glass() {
  LogicSignal& cl = add_signal("cl");
  LogicSignal& frm = add_signal("frm");
  LogicSignal& m = add_signal("m");
  LogicSignal& clk1 = add_signal("clk1");
  LogicSignal& clk2 = add_signal("clk2");
  chain_signals_ = {{"cl", &cl}, {"frm", &frm}, {"m", &m}, {"clk1", &clk1}, {"clk2", &clk2}};

  for (int first = 0; first < panel().rows; first += NT7107::kCommons) {
    common_drivers_.push_back(std::make_unique<NT7107>(sc_core::sc_gen_unique_name("common_driver"), fosc_));
    NT7107& driver = *common_drivers_.back();
    straps_.tie(driver.ms, first == 0 ? '1' : '0');
    straps_.tie(driver.ds1, panel().rows > NT7107::kCommons ? '1' : '0');
    straps_.tie(driver.ds2, duty_ < NT7107::kCommons ? '0' : '1');
    driver.cl2(cl);
    driver.m(m);
    driver.v0(ladder_.v[0]);
    driver.v1(ladder_.v[1]);
    driver.v4(ladder_.v[4]);
    driver.v5(ladder_.v[5]);
  }
  NT7107& master = *common_drivers_.front();
  master.frm(frm);
  master.clk1(clk1);
  master.clk2(clk2);
  if (common_drivers_.size() == 2) {
    LogicSignal& cascade = add_signal("dio");
    master.dio2(cascade);
    common_drivers_.back()->dio1(cascade);
  }

  Glass& glass = add_glass(panel().rows, chips_.size() * GraphicRegisters::kColumns, master.frame_event());
  for (std::size_t common = 0; common < glass.com.size(); ++common) {
    wire_common(common_drivers_[common / NT7107::kCommons]->c[common % NT7107::kCommons], glass, common);
  }
  std::size_t segment = 0;
  for (const auto& chip : chips_) {
    chip->cl(cl);
    chip->frm(frm);
    chip->m(m);
    chip->clk1(clk1);
    chip->clk2(clk2);
    chip->v0(ladder_.v[0]);
    chip->v2(ladder_.v[2]);
    chip->v3(ladder_.v[3]);
    chip->v5(ladder_.v[5]);
    for (VoltageOut& output : chip->s) wire_segment(output, glass, segment++);
  }
}

Time GraphicBoard::settling_time() const {
  return scans() ? fosc_.periods(kSettlingFrames * NT7107::kClocksPerFrame) : Time{};
}

}  // namespace lcdvp
