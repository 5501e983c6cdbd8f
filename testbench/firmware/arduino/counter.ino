// A counter in the usual Arduino way: digitalWrite(), delay() and the timer interrupt behind it.
// RS = D12, E = D11, R/W = D10 (or tied low), DB4..7 = D5, D4, D3, D2.

class Display : public Print {
 public:
  void begin() {
    for (const uint8_t pin : kData) pinMode(pin, OUTPUT);
    pinMode(kRs, OUTPUT);
    pinMode(kRw, OUTPUT);
    pinMode(kE, OUTPUT);
    delay(50);
    for (uint8_t i = 0; i < 3; ++i) {
      nibble(3);
      delay(5);
    }
    nibble(2);
    command(0x28);
    command(0x08);
    command(0x01);
    delay(3);
    command(0x06);
    command(0x0C);
  }

  void command(uint8_t code) { send(code, LOW); }

  size_t write(uint8_t code) override {
    send(code, HIGH);
    return 1;
  }

 private:
  static constexpr uint8_t kRs = 12;
  static constexpr uint8_t kRw = 10;
  static constexpr uint8_t kE = 11;
  const uint8_t kData[4] = {5, 4, 3, 2};

  void send(uint8_t value, uint8_t rs) {
    digitalWrite(kRs, rs);
    nibble(value >> 4);
    nibble(value);
  }

  void nibble(uint8_t value) {
    for (uint8_t bit = 0; bit < 4; ++bit) digitalWrite(kData[bit], value >> bit & 1);
    digitalWrite(kE, HIGH);
    delayMicroseconds(1);
    digitalWrite(kE, LOW);
    delayMicroseconds(100);
  }
};

Display lcd;

void setup() {
  lcd.begin();
  lcd.print("Seconds up:");
}

void loop() {
  lcd.command(0xC0);
  lcd.print(millis() / 1000);
  delay(10);
}
