// Polls the busy flag, and so works on every chip at every corner.
#define LCD_POLLS 1
#include "lcd.h"

int main(void) {
  lcd_begin();
  lcd_clear();
  lcd_print("Polling");
  lcd_goto(0, 1);
  lcd_print("the busy flag");
  for (;;) continue;
}
