#include "lcdvp/boards/graphic_board.h"

namespace lcdvp {
namespace {

constexpr int kChipSize = GraphicRegisters::kColumns;

/// The rest of the running frame, in which a new start line is not yet taken, and one whole frame, with time to spare.
constexpr int kSettlingFrames = 3;

/// A chip answers when CS1B and CS2B are low and CS3 is high, which decodes every kind of select without a gate.
PinRouting select_routing(Select select, int chip) {
  constexpr PinMask kCs1b = pin::kCs1;
  constexpr PinMask kCs2b = pin::kCs2;
  const PinMask line = pin::kCs1 << chip;
  PinRouting routing;
  if (select == Select::high) return routing.strap(kCs1b, false).strap(kCs2b, false).route(pin::kCs3, line);
  if (select == Select::low) return routing.route(kCs1b, line).strap(kCs2b, false).strap(pin::kCs3, true);
  if (chip == 0) return routing.strap(pin::kCs3, true);
  return chip == 1 ? routing.strap(kCs1b, false).route(pin::kCs3, pin::kCs1)
                   : routing.strap(kCs2b, false).route(pin::kCs3, pin::kCs2);
}

}  // namespace

GraphicBoard::GraphicBoard(const sc_core::sc_module_name& name, const GraphicBoardConfig& config)
    : Board(name, validated(config), Bias::for_duty(config.panel.rows), config.chip.vdd,
            config.vlcd.value_or(Bias::for_duty(config.panel.rows).best_vlcd())),
      fosc_(config.chip.fosc),
      adc_(config.adc) {
  const std::array<LogicIn*, 4> selects{&cs1, &cs2, &cs3, &cs4};
  for (int line = 0; line < config.select_lines(); ++line) connections_.push_back({pin::kCs1 << line, selects[line]});
  connections_.push_back({pin::kRstb, &rstb});

  for (int number = 0; number < panel().controllers(); ++number) {
    GraphicConfig own = config.chip;
    own.noise_seed += number;
    chips_.push_back(std::make_unique<NT7108>(sc_core::sc_gen_unique_name("controller"), own));
    NT7108& chip = *chips_.back();
    add_chip(chip, select_routing(config.select, number),
             {{pin::kE, &chip.e},
              {pin::kCs1, &chip.cs1b},
              {pin::kCs2, &chip.cs2b},
              {pin::kCs3, &chip.cs3},
              {pin::kRstb, &chip.rstb}});
    straps_.tie(chip.adc, adc_ ? '1' : '0');
  }
  if (scans()) wire_glass();
}

void GraphicBoard::before_end_of_elaboration() {
  Board::before_end_of_elaboration();
  for (LogicIn* select : {&cs1, &cs2, &cs3, &cs4}) straps_.tie_if_unbound(*select, 'Z');
  straps_.tie_if_unbound(rstb, '1');
}

void GraphicBoard::start_of_simulation() {
  Reporter& reporter = bus_.core(0).reporter();
  reporter.check_range(Time{}, "the drive voltage", "VDD - VEE", vlcd_, GraphicCore::kVlcd);
  reporter.check_range(Time{}, "the NT7107's oscillator", "fOSC", fosc_, NT7107::kOscillatorRange);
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

  Glass& glass = add_glass(panel().rows, chips_.size() * kChipSize, master.frame_event());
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

// At 1/128 duty the columns are cut in the middle, and the lower halves are segments of their own.
Board::Crossing GraphicBoard::crossing(int x, int y) const {
  const int segment = y / kChipSize * panel().columns + x;
  return {static_cast<std::size_t>(y), static_cast<std::size_t>(segment)};
}

Picture GraphicBoard::lazy_picture(Time /*at*/) {
  Picture picture;
  for (int y = 0; y < panel().rows; ++y) {
    std::string& row = picture.pixels.emplace_back();
    for (int x = 0; x < panel().columns; x += kChipSize) {
      const GraphicRegisters& chip = registers(crossing(x, y).segment / kChipSize);
      const std::uint64_t dots = chip.line_dots((chip.start_line + y) % GraphicRegisters::kRows);
      for (int column = 0; column < kChipSize; ++column) {
        row += ((dots >> (adc_ ? column : kChipSize - 1 - column)) & 1) != 0 ? '#' : '.';
      }
    }
  }
  return picture;
}

std::string GraphicBoard::why_chips_are_off() const {
  std::string text;
  std::string last_reason;
  bool all_alike = true;
  for (std::size_t chip = 0; chip < chips_.size(); ++chip) {
    const Core& core = bus_.core(chip);
    std::string reason = registers(chip).in_reset ? "RSTB is still low" : why_off(chip, true);
    if (core.transfers() + core.dropped() == 0 && bus_.decoder(chip).strobes() > 0) reason = "never selected";
    if (registers(chip).display_on) reason.clear();
    all_alike = all_alike && (chip == 0 || reason == last_reason);
    last_reason = reason;
    if (!reason.empty()) text += (text.empty() ? "chip " : "; chip ") + std::to_string(chip + 1) + ": " + reason;
  }
  return all_alike && !text.empty() ? "every chip: " + last_reason : text;
}

void GraphicBoard::diagnose() {
  if (const std::string reason = why_chips_are_off(); !reason.empty()) note(Rule::display_off, "", reason);
  std::size_t unwritten = 0;
  for (std::size_t chip = 0; chip < chips_.size(); ++chip) {
    if (registers(chip).display_on) unwritten += (~registers(chip).written).count();
  }
  if (unwritten > 0) {
    note(Rule::unwritten_ram, "",
         "the glass shows " + std::to_string(unwritten) + " bytes of display RAM that were never written");
  }
  const StrobeDecoder& decoder = bus_.decoder(0);
  if ((decoder.never_driven() & pin::kRstb) != 0 && decoder.strobes() > 0) {
    note(Rule::init_sequence, "RSTB", "the host never drove RSTB; the model took it as high, but a real one floats");
  }
}

std::string GraphicBoard::explain_blank() {
  const std::string reason = why_chips_are_off();
  return reason.empty() ? "the display is on, but its RAM holds only zeros" : reason;
}

}  // namespace lcdvp
