// An MCU and a display on the platform's own signals, with a picture, a report and a trace of COM and SEG.
// Give it the demo firmware, hello.elf.
#include <lcdvp/boards/character_board.h>
#include <lcdvp/mcu/mcu.h>
#include <lcdvp/output/report.h>
#include <lcdvp/output/vcd_trace.h>

using namespace lcdvp;

int sc_main(int argc, char* argv[]) {
  if (argc != 2) {
    std::cerr << "usage: mcu_in_platform hello.elf\n";
    return 2;
  }
  McuConfig firmware;
  firmware.path = argv[1];
  Mcu mcu("mcu", firmware);
  CharacterBoardConfig module;
  module.scan = Scan::pins;
  CharacterBoard lcd("lcd", module);

  sc_core::sc_vector<sc_core::sc_signal<sc_dt::sc_logic>> wires("wire", 6);
  const std::array<const char*, 6> pins{"PB4", "PB3", "PD5", "PD4", "PD3", "PD2"};
  for (std::size_t i = 0; i < pins.size(); ++i) mcu.pin(pins[i])(wires[i]);
  lcd.rs(wires[0]);
  lcd.e(wires[1]);
  for (std::size_t line = 4; line < 8; ++line) lcd.db[line](wires[line - 2]);

  TraceConfig waves{"lcd.vcd"};
  waves.drive = true;
  waves.from = 150ms;
  VcdTrace trace("trace", lcd, waves);

  sc_core::sc_start(200, sc_core::SC_MS);
  trace.finish();
  write_png(lcd.picture(), "lcd.png");
  const Report report(lcd, {mcu.description()});
  std::cout << report.text();
  return report.ok() && lcd.picture().text[0].find("Hello") == 0 ? 0 : 1;
}
