// A front panel: a knob on PC0 and PC1 changes a number, its switch on PC2 stores that in the EEPROM, and the keys of a
// matrix with rows on PB0 and PB1 and columns on PD6 and PD7 are echoed. PB5 is the backlight, lit from the first turn.
#include <avr/eeprom.h>
#include <stdlib.h>

#include "lcd.h"

static void show(uint8_t number) {
  char digits[4];
  lcd_goto(0, 0);
  lcd_print("Level ");
  lcd_print(utoa(number, digits, 10));
  lcd_print("  ");
}

static char key_down(void) {
  for (uint8_t row = 0; row < 2; ++row) {
    DDRB = (DDRB & ~3) | 1 << row;
    _delay_us(5);
    if (bit_is_clear(PIND, PD6)) return "AC"[row];
    if (bit_is_clear(PIND, PD7)) return "BD"[row];
  }
  return 0;
}

int main(void) {
  PORTC = 7;
  PORTD = 1 << PD6 | 1 << PD7;
  DDRB = 1 << PB5;
  lcd_begin();
  lcd_clear();
  uint8_t number = eeprom_read_byte(0);
  show(number);
  for (uint8_t knob_was = 7, key_was = 0, typed = 0;;) {
    const uint8_t knob = PINC;
    const char key = key_down();
    if (knob_was & ~knob & 1) {
      PORTB |= 1 << PB5;
      show(number += knob & 2 ? 1 : -1);
    }
    if (knob_was & ~knob & 4) eeprom_write_byte(0, number);
    if (key && !key_was) {
      lcd_goto(typed++, 1);
      lcd_data(key);
      lcd_command(0x0E);
    }
    knob_was = knob;
    key_was = key;
  }
}
