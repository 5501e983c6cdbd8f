// A small product: a button on PD7 moves through a menu, lines from the UART are shown, and ADC0 is a level.
#define LCD_POLLS 1
#include <stdlib.h>

#include "lcd.h"

static void show(uint8_t row, const char* start, const char* text) {
  lcd_goto(0, row);
  lcd_print("                ");
  lcd_goto(0, row);
  lcd_print(start);
  lcd_print(text);
}

static void send(const char* text) {
  for (; *text; ++text) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = *text;
  }
}

static void show_level(void) {
  char digits[6];
  ADMUX = 1 << REFS0;
  ADCSRA = 1 << ADEN | 1 << ADSC | 7;
  loop_until_bit_is_clear(ADCSRA, ADSC);
  show(1, "> Level ", utoa(ADC, digits, 10));
}

static void next_item(void) {
  static uint8_t item;
  item = (item + 1) % 3;
  if (item == 2) return show_level();
  show(1, "> ", item == 0 ? "Start" : "Settings");
}

static void receive(char letter) {
  static char line[13];
  static uint8_t length;
  if (letter != '\r') {
    if (length < sizeof line - 1) line[length++] = letter;
    return;
  }
  line[length] = '\0';
  length = 0;
  show(0, "Got ", line);
  send("OK ");
  send(line);
  send("\r\n");
}

int main(void) {
  PORTD |= 1 << PD7;
  UBRR0 = F_CPU / 16 / 9600 - 1;
  UCSR0B = 1 << RXEN0 | 1 << TXEN0;
  lcd_begin();
  lcd_clear();
  show(1, "> ", "Start");
  show(0, "Ready", "");
  send("menu 1.0\r\n");
  for (uint8_t was_down = 0;;) {
    const uint8_t down = bit_is_clear(PIND, PD7);
    if (down && !was_down) next_item();
    was_down = down;
    if (bit_is_set(UCSR0A, RXC0)) receive(UDR0);
  }
}
