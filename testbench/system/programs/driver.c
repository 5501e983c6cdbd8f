/* A 4-bit driver on libgpiod. With an argument, it does not wait for Clear Display. */
#include <gpiod.h>
#include <unistd.h>

static unsigned numbers[] = {25, 24, 23, 17, 18, 22};

#ifdef GPIOD_LINE_BULK_MAX_LINES /* Version 1. */
static struct gpiod_line_bulk lines;
#define SET_LINES(levels) gpiod_line_set_value_bulk(&lines, levels)

static int take_lines(struct gpiod_chip* chip) {
  return !gpiod_chip_get_lines(chip, numbers, 6, &lines) && !gpiod_line_request_bulk_output(&lines, "lcd", 0);
}
#else
static struct gpiod_line_request* lines;
#define SET_LINES(levels) gpiod_line_request_set_values(lines, (const enum gpiod_line_value*)(levels))

static int take_lines(struct gpiod_chip* chip) {
  struct gpiod_line_settings* output = gpiod_line_settings_new();
  struct gpiod_line_config* config = gpiod_line_config_new();
  gpiod_line_settings_set_direction(output, GPIOD_LINE_DIRECTION_OUTPUT);
  gpiod_line_config_add_line_settings(config, numbers, 6, output);
  return (lines = gpiod_chip_request_lines(chip, 0, config)) != 0;
}
#endif

static void nibble(int rs, int value) {
  for (int step = 0; step < 3; ++step) {
    const int levels[] = {rs, step == 1, value & 1, value >> 1 & 1, value >> 2 & 1, value >> 3 & 1};
    SET_LINES(levels);
  }
}

static void send(int rs, int byte) {
  nibble(rs, byte >> 4);
  nibble(rs, byte);
  usleep(60);
}

int main(int argc, char** argv) {
  (void)argv;
  struct gpiod_chip* chip = gpiod_chip_open("/dev/gpiochip0");
  if (!chip || !take_lines(chip)) return 1;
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
