// A character module on an 8-bit FSMC bus, with RS on A16. It polls the busy flag, and reads its text back.
#include "board.h"

#define LCD_INSTRUCTION (*(volatile uint8_t*)0x60000000)
#define LCD_DATA (*(volatile uint8_t*)0x60010000)

static void await_ready(void) {
  while (LCD_INSTRUCTION & 0x80) continue;
}

static void command(uint8_t code) {
  await_ready();
  LCD_INSTRUCTION = code;
}

static void print(const char* text) {
  for (; *text; ++text) {
    await_ready();
    LCD_DATA = *text;
  }
}

int main(void) {
  board_start();
  RCC_AHBENR |= 1 << 8;
  FSMC_BTR1 = 40 << 8 | 5;
  FSMC_BCR1 = 0x1081;  // On, 8 bits wide, writable.

  wait_ms(50);
  command(0x38);
  command(0x0C);
  command(0x06);
  command(0x01);
#ifdef NO_WAIT_AFTER_CLEAR
  wait_us(50);
  LCD_DATA = '>';
#endif
  print("STM32 by FSMC");

  char copy[6];
  command(0x80);
  for (int i = 0; i < 5; ++i) {
    await_ready();
    copy[i] = LCD_DATA;
  }
  copy[5] = 0;
#ifdef CRASH
  REGISTER(0x30000000) = 1;
#endif
  command(0xC0);
  print("read ");
  print(copy);
  return 0;
}
