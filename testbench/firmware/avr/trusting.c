// Trusts the chip's own reset, so it works from power-on alone.
#include "lcd.h"

int main(void) {
  DDRB |= LCD_RS | LCD_E | LCD_RW;
  DDRD |= LCD_DB;
  _delay_ms(50);
  lcd_strobe(2);
  _delay_ms(5);
  lcd_command(0x28);
  lcd_command(0x0C);
  lcd_print("Trust");
  for (;;) continue;
}
