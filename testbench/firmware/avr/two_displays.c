// Two displays share RS, R/W and DB4..7. The second has its E on PB1. With PC0 low, it gets no wait after Clear.
#include <stdint.h>

static uint8_t enable = 1 << 3;
#define LCD_E enable
#include "lcd.h"

int main(void) {
  PORTC = 1 << PC0;
  DDRB = 1 << PB1;
  lcd_begin();
  lcd_clear();
  lcd_print("Left");
  enable = 1 << PB1;
  PORTB &= ~LCD_RS;
  lcd_begin();
  if (bit_is_clear(PINC, PC0)) {
    lcd_strobe(0);
    lcd_strobe(1);
  }
  lcd_print("Right");
  for (;;) continue;
}
