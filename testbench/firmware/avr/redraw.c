// Redraws both rows without a pause, for the benchmark.
#include "lcd.h"

int main(void) {
  lcd_begin();
  lcd_clear();
  for (uint8_t frame = 0;; ++frame) {
    for (uint8_t row = 0; row < 2; ++row) {
      lcd_goto(0, row);
      for (uint8_t column = 0; column < 16; ++column) lcd_data('A' + ((frame + column + row) & 15));
    }
  }
}
