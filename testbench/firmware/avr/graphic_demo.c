// Lines and text on a 128x64 NT7108 module, drawn dot by dot with read-modify-write and busy polling.
// ATmega328P at 16 MHz: DB0..7 on PD0..7; RS, R/W, E, CS1, CS2 and RSTB on PB0..5.
#include <avr/io.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <util/delay.h>

enum { RS = _BV(PB0), RW = _BV(PB1), E = _BV(PB2), CS1 = _BV(PB3), CS2 = _BV(PB4), RSTB = _BV(PB5) };
enum { DISPLAY_ON = 0x3F, SET_Y = 0x40, SET_PAGE = 0xB8, START_LINE = 0xC0 };
enum { BUSY = 0x80, IN_RESET = 0x10 };

// Longer than E's high and low times, the address setup time and the data delay.
static void pause(void) { _delay_us(0.5); }

static uint8_t bus_read(uint8_t lines) {
  DDRD = 0x00;
  PORTD = 0x00;
  PORTB = RSTB | RW | lines;
  pause();
  PORTB |= E;
  pause();
  const uint8_t value = PIND;
  PORTB &= ~E;
  return value;
}

static void wait_ready(uint8_t chip) {
  while (bus_read(chip) & (BUSY | IN_RESET)) {
  }
}

static void lcd_write(uint8_t chip, uint8_t rs, uint8_t value) {
  wait_ready(chip);
  PORTB = RSTB | chip | rs;
  PORTD = value;
  DDRD = 0xFF;
  pause();
  PORTB |= E;
  pause();
  PORTB &= ~E;
}

static uint8_t lcd_read(uint8_t chip) {
  wait_ready(chip);
  return bus_read(chip | RS);
}

static void clear(uint8_t chip) {
  for (uint8_t page = 0; page < 8; ++page) {
    lcd_write(chip, 0, SET_PAGE | page);
    lcd_write(chip, 0, SET_Y);
    for (uint8_t column = 0; column < 64; ++column) lcd_write(chip, RS, 0);
  }
  lcd_write(chip, 0, START_LINE);
  lcd_write(chip, 0, DISPLAY_ON);
}

static void plot(uint8_t x, uint8_t y) {
  const uint8_t chip = x < 64 ? CS1 : CS2;
  lcd_write(chip, 0, SET_PAGE | y / 8);
  lcd_write(chip, 0, SET_Y | x % 64);
  lcd_read(chip);  // The dummy read loads the output register.
  const uint8_t dots = lcd_read(chip);
  lcd_write(chip, 0, SET_Y | x % 64);  // Both reads moved Y.
  lcd_write(chip, RS, dots | 1 << y % 8);
}

static void line(int x0, int y0, int x1, int y1) {
  const int steps = abs(x1 - x0) > abs(y1 - y0) ? abs(x1 - x0) : abs(y1 - y0);
  for (int step = 0; step <= steps; ++step) {
    plot((x0 * (steps - step) + x1 * step + steps / 2) / steps, (y0 * (steps - step) + y1 * step + steps / 2) / steps);
  }
}

static const char kLetters[] = "LCDVPNT7108";
static const char kFont[5][sizeof kLetters * 5] = {
    "#    .### ###  #  # ###  #  # ###  #### .#   .##  .## ",  //
    "#    #    #  # #  # #  # ## # .#   ...# ##   #  # #  #",  //
    "#    #    #  # #  # ###  # ## .#   ..#  .#   #  # .## ",  //
    "#    #    #  # .##  #    #  # .#   .#   .#   #  # #  #",  //
    "#### .### ###  .##  #    #  # .#   .#   ###  .##  .## ",
};

static void text(uint8_t x, uint8_t y, uint8_t size, const char* letters) {
  for (; *letters; ++letters, x += 5 * size) {
    const uint8_t first = 5 * (strchr(kLetters, *letters) - kLetters);
    for (uint8_t row = 0; row < 5 * size; ++row) {
      for (uint8_t column = 0; column < 4 * size; ++column) {
        if (kFont[row / size][first + column / size] == '#') plot(x + column, y + row);
      }
    }
  }
}

int main(void) {
  DDRB = RS | RW | E | CS1 | CS2 | RSTB;
  _delay_us(2);  // RSTB is low.
  PORTB = RSTB;
  clear(CS1);
  clear(CS2);

  line(0, 0, 127, 0);
  line(127, 0, 127, 63);
  line(127, 63, 0, 63);
  line(0, 63, 0, 0);
  for (int x = 4; x < 128; x += 20) line(64, 36, x, 60);
  text(28, 5, 3, "LCDVP");
  text(50, 26, 1, "NT7108");
  for (;;) {
  }
}
