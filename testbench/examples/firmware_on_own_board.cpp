// AVR firmware against a chip that the testbench wires itself. Give it the demo firmware, hello.elf.
#include <lcdvp/character/controller.h>
#include <lcdvp/kit/print.h>
#include <lcdvp/kit/signal_link.h>
#include <lcdvp/mcu/firmware_host.h>

#include <iostream>

using namespace lcdvp;

int sc_main(int argc, char* argv[]) {
  if (argc != 2) {
    std::cerr << "usage: firmware_on_own_board hello.elf\n";
    return 2;
  }
  SignalLink wires("wires");
  FirmwareConfig config;
  config.path = argv[1];
  config.wire = "rs=PB4,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2";
  FirmwareHost mcu("mcu", config, wires);

  FindingLog findings;
  NT7066U lcd("lcd");
  lcd.set_sink(findings);
  lcd.rs(wires.control(pin::kRs));
  lcd.e(wires.control(pin::kE));
  lcd.db(wires.db);

  sc_core::sc_start(300, sc_core::SC_MS);
  const auto& ddram = lcd.core().registers().ddram;
  const std::string text(ddram.begin(), ddram.begin() + 16);
  std::cout << "DDRAM holds: " << text << '\n' << findings << mcu.crash();
  return text.find("ello") != std::string::npos && findings.count(Severity::error) == 0 ? 0 : 1;
}
