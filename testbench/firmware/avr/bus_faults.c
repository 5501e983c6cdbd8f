// Makes one mistake on the bus, chosen by the levels on PC1..0.
#include "lcd.h"

static void narrow_pulse(void) {
  const uint8_t low = PORTB;
  const uint8_t high = low | LCD_E;
  __asm__ volatile("out %0, %1\n\tout %0, %2" : : "I"(_SFR_IO_ADDR(PORTB)), "r"(high), "r"(low));
  _delay_us(2);
  lcd_strobe(0x0C);
}

static void read_while_driving(void) {
  PORTB |= LCD_RW;
  lcd_read_strobe();
  lcd_read_strobe();
}

static void sample_after_the_strobe(void) {
  DDRD &= ~LCD_DB;
  PORTB |= LCD_RW;
  for (uint8_t half = 0; half < 2; ++half) {
    PORTB |= LCD_E;
    _delay_us(1);
    PORTB &= ~LCD_E;
    _delay_us(1);
    GPIOR0 = PIND;
  }
}

static void let_go_of_enable(void) { DDRB &= ~LCD_E; }

int main(void) {
  static void (*const faults[])(void) = {narrow_pulse, read_while_driving, sample_after_the_strobe, let_go_of_enable};
  lcd_begin();
  lcd_clear();
  lcd_print("Before");
  lcd_command(0x0C);
  lcd_put(0);
  faults[PINC & 3]();
  for (;;) continue;
}
