// Two functions that each forget the wait after an instruction; with PC0 low, a handler also writes at any moment.
#include <avr/interrupt.h>

#include "lcd.h"

static __attribute__((noinline)) void hasty(uint8_t code) {
  lcd_strobe(0);
  lcd_strobe(code);
}

static __attribute__((noinline)) void splash(void) {
  hasty(1);
  lcd_command(0x06);
  _delay_ms(3);
}

static __attribute__((noinline)) void menu(void) {
  hasty(2);
  lcd_command(0x0C);
  _delay_ms(4);
}

ISR(TIMER1_OVF_vect) {
  lcd_goto(0, 1);
  lcd_print("tick");
}

int main(void) {
  PORTC = 1;
  lcd_begin();
  if (bit_is_clear(PINC, PC0)) {
    TCCR1B = 2;
    TIMSK1 = 1;
    sei();
    for (;;) {
      lcd_goto(0, 0);
      lcd_print("Main loop");
    }
  }
  splash();
  _delay_ms(400);
  menu();
  lcd_print("Done");
  for (;;) {
  }
}
