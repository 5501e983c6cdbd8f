// A power meter, for the benchmark: it spends nine tenths of its time on floats, under a timer interrupt, and redraws.
#include <avr/interrupt.h>
#include <math.h>
#include <stdlib.h>
#include <util/atomic.h>

#include "lcd.h"

enum { SAMPLES = 128 };

static volatile uint32_t milliseconds;

ISR(TIMER0_COMPA_vect) { ++milliseconds; }

static float seconds(void) {
  uint32_t now;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { now = milliseconds; }
  return now / 1000.0f;
}

static void show(uint8_t row, const char* label, float value) {
  char text[12];
  lcd_goto(0, row);
  lcd_print(label);
  lcd_print(dtostrf(value, 9, 2, text));
}

int main(void) {
  lcd_begin();
  lcd_clear();
  OCR0A = F_CPU / 64 / 1000 - 1;
  TCCR0A = 1 << WGM01;
  TCCR0B = 1 << CS01 | 1 << CS00;
  TIMSK0 = 1 << OCIE0A;
  sei();
  for (;;) {
    const float now = seconds();
    const float peak = 325 - 20 * exp(-now / 4);
    float squares = 0;
    for (uint8_t i = 0; i < SAMPLES; ++i) {
      const float volts = peak * sin(2 * M_PI * i / SAMPLES);
      squares += volts * volts;
    }
    show(0, "V rms: ", sqrt(squares / SAMPLES));
    show(1, "Up, s: ", now);
  }
}
