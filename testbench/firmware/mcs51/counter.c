// Counts hundredths of a second from timer 0, on a display with RS, R/W and E on P2.0 to P2.2, and DB on P0. It polls.
#include <8052.h>

static volatile unsigned hundredths;

void tick(void) __interrupt(1) {
  TH0 = 0xDC;
  ++hundredths;
}

static void write(unsigned char rs, unsigned char byte) {
  unsigned char status;
#ifndef WITHOUT_ONES
  P0 = 0xFF;
#endif
  P2_0 = 0;
  P2_1 = 1;
  do {
    P2_2 = 1;
    status = P0;
    P2_2 = 0;
  } while (status & 0x80);
  P2_0 = rs;
  P2_1 = 0;
  P0 = byte;
  P2_2 = 1;
  P2_2 = 0;
}

void main(void) {
  const char* letter;
  unsigned value, unit;
  P2_2 = 0;
  TMOD = 1;
  TH0 = 0xDC;
  IE = 0x82;
  TR0 = 1;
  while (hundredths < 5) continue;
  for (letter = "\x38\x0C\x06\x01"; *letter; ++letter) write(0, *letter);
  for (letter = "8051"; *letter; ++letter) write(1, *letter);
  for (;;) {
    write(0, 0xC0);
    EA = 0;
    value = hundredths;
    EA = 1;
    for (unit = 10000; unit; unit /= 10) write(1, '0' + value / unit % 10);
  }
}
