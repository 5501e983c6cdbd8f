// A display at 0x8000 on the external bus, with RS on A0 and R/W on A1, beside RAM at 0.
#define AT(address) (*(volatile __xdata unsigned char*)(address))

static void write(unsigned char rs, unsigned char byte) {
  while (AT(0x8002) & 0x80) continue;
  AT(0x8000 + rs) = byte;
}

void main(void) {
  const char* letter;
  AT(1) = 'X';
  for (letter = "\x38\x0C\x06\x01"; *letter; ++letter) write(0, *letter);
  for (letter = "By MOV"; *letter; ++letter) write(1, *letter);
  write(1, AT(1));
  for (;;) continue;
}
