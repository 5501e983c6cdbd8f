// A 16x2 behind a PCF8574 at 0x27, through Wire: P0 = RS, P1 = R/W, P2 = E, P3 = backlight, P7..4 = DB7..4.
// It writes a line, reads its first character back, and shows that too.
#include <Wire.h>

constexpr uint8_t kAddress = 0x27;
constexpr uint8_t kRs = 0x01;
constexpr uint8_t kRw = 0x02;
constexpr uint8_t kE = 0x04;
constexpr uint8_t kBacklight = 0x08;

void put(uint8_t pins) {
  Wire.beginTransmission(kAddress);
  Wire.write(pins | kBacklight);
  Wire.endTransmission();
}

void strobe(uint8_t pins) {
  put(pins);
  put(pins | kE);
  put(pins);
}

void send(uint8_t value, uint8_t rs) {
  strobe((value & 0xF0) | rs);
  strobe((value << 4) | rs);
}

uint8_t receiveNibble() {
  const uint8_t pins = 0xF0 | kRw | kRs;
  put(pins);
  put(pins | kE);
  Wire.requestFrom(kAddress, uint8_t{1});
  const uint8_t nibble = Wire.read() >> 4;
  put(pins);
  return nibble;
}

void print(const char* text) {
  while (*text != '\0') send(*text++, kRs);
}

void setup() {
  Wire.begin();
  delay(50);
  // The expander wakes with every pin high, E too: E must fall before R/W does.
  put(0xFF & ~kE);
  for (uint8_t i = 0; i < 3; ++i) {
    strobe(0x30);
    delay(5);
  }
  strobe(0x20);
  send(0x28, 0);
  send(0x08, 0);
  send(0x01, 0);
  delay(3);
  send(0x06, 0);
  send(0x0C, 0);
  print("Wire at 0x27");

  send(0x80, 0);
  const uint8_t high = receiveNibble();
  const char first = high << 4 | receiveNibble();
  send(0xC0, 0);
  print("read back: ");
  send(first, kRs);
}

void loop() {}
