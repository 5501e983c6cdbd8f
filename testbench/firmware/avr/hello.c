// The example: fixed delays, a character of its own, and some katakana.
#include "lcd.h"

int main(void) {
  static const uint8_t heart[8] = {0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x00};
  lcd_begin();
  lcd_clear();
  lcd_command(0x48);
  for (uint8_t row = 0; row < 8; ++row) lcd_data(heart[row]);
  lcd_goto(0, 0);
  lcd_print("Hello, world! \x01");
  lcd_goto(0, 1);
  lcd_print("\xBA\xDD\xC6\xC1\xCA lcdvp");
  for (;;) continue;
}
