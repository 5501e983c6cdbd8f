/* A 4-bit driver on libgpiod. With an argument, it does not wait for Clear Display. */
#include <gpiod.h>
#include <unistd.h>

static struct gpiod_line_bulk lines;

static void nibble(int rs, int value) {
  for (int step = 0; step < 3; ++step) {
    const int levels[] = {rs, step == 1, value & 1, value >> 1 & 1, value >> 2 & 1, value >> 3 & 1};
    gpiod_line_set_value_bulk(&lines, levels);
  }
}

static void send(int rs, int byte) {
  nibble(rs, byte >> 4);
  nibble(rs, byte);
  usleep(60);
}

int main(int argc, char** argv) {
  unsigned numbers[] = {25, 24, 23, 17, 18, 22};
  struct gpiod_chip* chip = gpiod_chip_open_by_number(0);
  if (!chip || gpiod_chip_get_lines(chip, numbers, 6, &lines) || gpiod_line_request_bulk_output(&lines, argv[0], 0))
    return 1;
  for (int step = 0; step < 4; ++step) {
    nibble(0, step < 3 ? 3 : 2);
    usleep(5000);
  }
  send(0, 0x28);
  send(0, 0x0C);
  send(0, 0x01);
  if (argc == 1) usleep(3000);
  for (const char* next = "Hello"; *next; ++next) send(1, *next);
  return 0;
}
