// A terminal on GPIO pins: RS, R/W and E on PA0..2, and DB4..7 on PB12..15. It polls the busy flag. What the UART
// receives goes to the second row and is echoed, and a button from PA7 to ground writes a star.
#include "board.h"

#ifndef PULSE_NOPS
#define PULSE_NOPS 40  // 14 ns each.
#endif
#define TEXT(count) #count
#define NOPS(count) __asm__ volatile(".rept " TEXT(count) "\nnop\n.endr")

enum { kRs = 1, kRw = 2, kE = 4, kButton = 0x80 };

static volatile char received[64];
static volatile unsigned head;
static unsigned tail;

void usart1_handler(void) { received[head++ % sizeof received] = USART1_DR; }

static void choose(unsigned lines) {
  GPIOA_BSRR = (kRs | kRw) << 16 | lines;
  wait_us(1);
}

static unsigned read_nibble(void) {
  GPIOA_BSRR = kE;
  wait_us(1);
  const unsigned nibble = GPIOB_IDR >> 12;
  GPIOA_BSRR = kE << 16;
  wait_us(1);
  return nibble;
}

static void write_nibble(unsigned nibble) {
  GPIOB_BSRR = 0xF0000000 | (nibble & 15) << 12;
  wait_us(1);
  GPIOA_BSRR = kE;
  NOPS(PULSE_NOPS);
  GPIOA_BSRR = kE << 16;
  wait_us(1);
}

static void write(unsigned rs, uint8_t byte) {
  GPIOB_CRH = 0x44444444;
  choose(kRw);
  for (unsigned busy = 8; busy; read_nibble()) busy = read_nibble() & 8;
  choose(rs);
  GPIOB_CRH = 0x22224444;
  write_nibble(byte >> 4);
  write_nibble(byte);
}

int main(void) {
  board_start();
  GPIOA_BSRR = kButton;
  GPIOA_CRL = 0x84444222;
  GPIOB_CRH = 0x22224444;

  wait_ms(50);
  for (int i = 0; i < 4; ++i) {
    write_nibble(i < 3 ? 3 : 2);
    wait_ms(5);
  }
  for (const char* code = "\x28\x0C\x06\x01"; *code; ++code) write(0, *code);
  for (const char* letter = "STM32 by GPIO"; *letter; ++letter) write(kRs, *letter);
  write(0, 0xC0);

  USART1_CR1 |= 0x20;
  NVIC_ISER1 = 1 << (37 - 32);
  uart_print("ready\n");
  for (int was_down = 0;; wait_ms(1)) {
    for (; tail != head; ++tail) {
      const char text[2] = {received[tail % sizeof received], 0};
      write(kRs, text[0]);
      uart_print(text);
    }
    const int down = !(GPIOA_IDR & kButton);
    if (down && !was_down) write(kRs, '*');
    was_down = down;
  }
}
