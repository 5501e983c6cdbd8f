// A backpack at 0x3F on bit-banged I2C: SCL = PD6, SDA = PD7. P0 = RS, P1 = R/W, P2 = E, P3 = backlight.
#include <avr/io.h>
#include <stdint.h>
#include <util/delay.h>

enum { SCL = 1 << PD6, SDA = 1 << PD7, RS = 1, E = 4, BACKLIGHT = 8 };

static void set(uint8_t line, uint8_t high) {
  DDRD = high ? DDRD & ~line : DDRD | line;
  _delay_us(5);
}

static void i2c_byte(uint8_t value) {
  // The ninth bit is the expander's acknowledge.
  for (uint16_t bits = value << 1 | 1, mask = 0x100; mask; mask >>= 1) {
    set(SDA, (bits & mask) != 0);
    set(SCL, 1);
    set(SCL, 0);
  }
}

static void put(uint8_t pins) {
  set(SDA, 0);
  set(SCL, 0);
  i2c_byte(0x3F << 1);
  i2c_byte(pins | BACKLIGHT);
  set(SDA, 0);
  set(SCL, 1);
  set(SDA, 1);
}

static void strobe(uint8_t pins) {
  put(pins);
  put(pins | E);
  put(pins);
  _delay_ms(5);
}

static void send(uint8_t value, uint8_t rs) {
  strobe((value & 0xF0) | rs);
  strobe(value << 4 | rs);
}

int main(void) {
  _delay_ms(50);
  put(0xFF & ~E);
  for (const char* code = "\x33\x32\x28\x01\x06\x0C"; *code; ++code) send(*code, 0);
  for (const char* text = "Soft I2C"; *text; ++text) send(*text, RS);
  for (;;) continue;
}
