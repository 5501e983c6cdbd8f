// A planted bug: Clear takes 1.52 ms, and this waits 50 us.
#define LCD_CLEAR_US 50
#include "lcd.h"

static __attribute__((noinline)) void greet(void) {
  lcd_clear();
  lcd_print("Hello, world!");
}

int main(void) {
  lcd_begin();
  greet();
  for (;;) continue;
}
