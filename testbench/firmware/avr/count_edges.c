// Toggles PB5 at each fall of INT0.
#include <avr/interrupt.h>
#include <avr/io.h>

ISR(INT0_vect) { PINB = 1 << PB5; }

int main(void) {
  DDRB = 1 << PB5;
  EICRA = 1 << ISC01;
  EIMSK = 1 << INT0;
  sei();
  for (;;) continue;
}
