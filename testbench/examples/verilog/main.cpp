// A Verilog LCD driver, through Verilator's SystemC output, checked by the model. --hasty plants a fault in it.
#include <Vlcd_driver.h>
#include <lcdvp/boards/character_board.h>
#include <lcdvp/bus/adapters.h>
#include <lcdvp/kit/print.h>

#include <iostream>

using namespace sc_core;

int sc_main(int argc, char* argv[]) {
  sc_clock clock("clock", 1, SC_US);
  sc_signal<bool> hasty("hasty", argc > 1 && std::string(argv[1]) == "--hasty");
  sc_signal<bool> rs("rs"), e("e"), done("done"), always("always", true);
  sc_signal<std::uint32_t> data("data"), read_back("read_back");

  Vlcd_driver driver("driver");
  driver.clk(clock);
  driver.hasty(hasty);
  driver.lcd_rs(rs);
  driver.lcd_e(e);
  driver.lcd_data(data);
  driver.done(done);

  // Verilator's ports are bool and integers; the model's are sc_logic.
  lcdvp::BoolAdapter rs_pin("rs_pin"), e_pin("e_pin");
  lcdvp::WordAdapter<std::uint32_t, 4> data_pins("data_pins");
  rs_pin.in(rs);
  e_pin.in(e);
  data_pins.from_host(data);
  data_pins.host_drives(always);
  data_pins.to_host(read_back);

  lcdvp::FindingLog findings;
  lcdvp::CharacterBoard board("board");
  board.set_sink(findings);
  board.rs(rs_pin.out);
  board.e(e_pin.out);
  board.db(data_pins.db);

  sc_start(100, SC_MS);
  driver.final();
  board.finish();
  std::cout << board.picture() << findings;
  const bool shown = done.read() && board.picture().text[0] == "Verilog         ";
  return shown && findings.count(lcdvp::Severity::error) == 0 ? 0 : 1;
}
