// Starts the display anew before each redraw, so it comes back from any fault.
#include "lcd.h"

int main(void) {
  for (;;) {
    PORTB &= ~LCD_RS;
    lcd_begin();
    lcd_clear();
    lcd_print("Again");
    _delay_ms(40);
  }
}
