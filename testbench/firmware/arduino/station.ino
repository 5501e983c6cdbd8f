// Shows a clock's time, a sensor's reading, and how often it has started, which it counts in a 24C32. Its display is
// behind an MCP23008, as on Adafruit's backpack.
#include <Wire.h>

void put(uint8_t address, uint8_t first, uint8_t second, int third = -1) {
  Wire.beginTransmission(address);
  Wire.write(first);
  Wire.write(second);
  if (third >= 0) Wire.write(third);
  Wire.endTransmission();
}

void nibble(uint8_t bits, bool data) {
  for (uint8_t step = 0; step < 3; ++step) put(0x20, 0x09, 0x80 | (bits & 15) << 3 | (step == 1) << 2 | data << 1);
}

void send(uint8_t code, bool data) {
  nibble(code >> 4, data);
  nibble(code, data);
}

void ask(uint8_t address, uint8_t pointer_bytes, uint8_t count) {
  Wire.beginTransmission(address);
  while (pointer_bytes--) Wire.write(0);
  Wire.endTransmission();
  Wire.requestFrom(address, count);
}

uint8_t starts;

void setup() {
  Wire.begin();
  delay(50);
  put(0x20, 0x00, 0x00);
  for (uint8_t i = 0; i < 4; ++i) {
    nibble(i < 3 ? 3 : 2, false);
    delay(5);
  }
  for (const char* code = "\x28\x0C\x06\x01"; *code; ++code) send(*code, false);
  delay(3);
  ask(0x57, 2, 1);
  starts = Wire.read() + 1;
  put(0x57, 0, 0, starts);
}

void loop() {
  char text[20];
  ask(0x48, 1, 1);
  const int degrees = (int8_t)Wire.read();
  ask(0x68, 1, 2);
  const uint8_t seconds = Wire.read();
  snprintf(text, sizeof text, "%02x:%02x %3dC n=%d", Wire.read() & 0xFF, seconds, degrees, starts);
  send(0x80, false);
  for (const char* letter = text; *letter; ++letter) send(*letter, true);
  delay(100);
}
