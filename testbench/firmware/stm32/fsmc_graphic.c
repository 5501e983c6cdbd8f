// A 128x64 module on a 16-bit FSMC bus, with RS on A16 and the choice of chip on A17. It draws a frame with a
// diagonal in each half, and tells the UART whether the picture reads back.
#include "board.h"

// On a 16-bit bus, A16 carries bit 17 of the address.
#define LCD(chip, rs) (*(volatile uint16_t*)(0x60000000 + ((chip) << 18) + ((rs) << 17)))

static volatile uint16_t* ready(int chip, int rs) {
  while (LCD(chip, 0) & 0x90) continue;
  return &LCD(chip, rs);
}

static void go_to(int chip, int page) {
  *ready(chip, 0) = 0xB8 | page;
  *ready(chip, 0) = 0x40;
}

static uint8_t dots(int x, int page) {
  if (x == 0 || x == 127) return 0xFF;
  const int y = x < 64 ? x : 127 - x;
  return (page == 0 ? 0x01 : 0) | (page == 7 ? 0x80 : 0) | (y / 8 == page ? 1 << y % 8 : 0);
}

int main(void) {
  board_start();
  RCC_AHBENR |= 1 << 8;
  FSMC_BTR1 = 40 << 8 | 12;
  FSMC_BCR1 = 0x1091;  // On, 16 bits wide, writable.
  wait_ms(10);

  int wrong = 0;
  for (int chip = 0; chip < 2; ++chip) {
    *ready(chip, 0) = 0x3F;
    *ready(chip, 0) = 0xC0;
    for (int page = 0; page < 8; ++page) {
      go_to(chip, page);
      for (int x = 0; x < 64; ++x) *ready(chip, 1) = dots(64 * chip + x, page);
      go_to(chip, page);
      (void)*ready(chip, 1);  // The dummy read.
      for (int x = 0; x < 64; ++x) wrong += (*ready(chip, 1) & 0xFF) != dots(64 * chip + x, page);
    }
  }
  uart_print(wrong ? "differs\n" : "verified\n");
  return 0;
}
