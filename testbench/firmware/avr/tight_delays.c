// About 40 us from one byte to the next, the code included: enough for a typical ST7066U, and for little else.
#define LCD_BYTE_US 37
#include "lcd.h"

int main(void) {
  lcd_begin();
  lcd_clear();
  lcd_print("Works on mine");
  for (;;) continue;
}
