// The peer: simavr with its own hd44780 part, tuned as far as its settings go. bench_simavr FIRMWARE SECONDS
#include <array>
#include <cstdint>
#include <cstdlib>

extern "C" {
#include <avr_extint.h>
#include <avr_ioport.h>
#include <parts/hd44780.h>
#include <sim_avr.h>
#include <sim_elf.h>
}

int main(int argc, char* argv[]) {
  elf_firmware_t firmware{};
  if (argc != 3 || elf_read_firmware(argv[1], &firmware) != 0) return 2;
  avr_t* avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = 16'000'000;
  avr_load_firmware(avr, &firmware);
  // Without these it polls a low INT0 or INT1 in every cycle, and leaves its inner loop after every instruction.
  avr_extint_set_strict_lvl_trig(avr, 0, 0);
  avr_extint_set_strict_lvl_trig(avr, 1, 0);
  avr->run_cycle_limit = 1000;

  hd44780_t lcd;
  hd44780_init(avr, &lcd, 16, 2);
  const auto pin = [&](char port, int bit) { return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit); };
  avr_connect_irq(pin('B', 4), lcd.irq + IRQ_HD44780_RS);
  avr_connect_irq(pin('B', 3), lcd.irq + IRQ_HD44780_E);
  avr_connect_irq(pin('B', 2), lcd.irq + IRQ_HD44780_RW);
  // After a read the part forgets R/W, so it must hear of each write to the port, and not only of changes.
  pin('B', 2)->flags &= ~IRQ_FLAG_FILTERED;
  for (int line = 0; line < 4; ++line) {
    avr_connect_irq(pin('D', 5 - line), lcd.irq + IRQ_HD44780_D4 + line);
    avr_connect_irq(lcd.irq + IRQ_HD44780_D4 + line, pin('D', 5 - line));
  }

  const auto cycles = static_cast<avr_cycle_count_t>(std::atof(argv[2]) * firmware.frequency);
  while (avr->cycle < cycles) {
    if (avr_run(avr) == cpu_Crashed) return 1;
  }
  // A peer that drew nothing is no baseline.
  return lcd.vram[0] > ' ' ? 0 : 1;
}
