// The unit test of a display driver, on the PC. Its GPIO and delay calls go to the kit's bus master.
#include <lcdvp/kit/matchers.h>

using namespace lcdvp;

namespace {

/// What the driver needs from its board.
struct Gpio {
  void rs(bool high) { bus.set(pin::kRs, high ? pin::kRs : 0); }
  void e(bool high) { bus.set(pin::kE, high ? pin::kE : 0); }
  void data(unsigned nibble) { bus.set(pin::kDbHigh, (nibble & 0xF) << 4); }
  void delay_us(int count) { bus.wait(count * 1us); }

  BusMaster& bus;
};

/// The code under test.
struct Driver {
  void nibble(unsigned value, int wait_us) {
    gpio.data(value);
    gpio.delay_us(1);
    gpio.e(true);
    gpio.delay_us(1);
    gpio.e(false);
    gpio.delay_us(wait_us);
  }

  void send(bool is_data, unsigned byte, int wait_us = 80) {
    gpio.rs(is_data);
    nibble(byte >> 4, 1);
    nibble(byte, wait_us);
  }

  void begin() {
    gpio.delay_us(50'000);
    for (const unsigned value : {3, 3, 3, 2}) nibble(value, 5000);
    send(false, 0x28);
    send(false, 0x0C);
    send(false, 0x01, clear_us);
  }

  void print(std::string_view text) {
    for (const char letter : text) send(true, letter);
  }

  Gpio gpio;
  int clear_us = 3000;
};

TEST(Driver, WorksOnEveryChip) {
  for (const CharacterProfile* profile : {&kNT7066U, &kST7066U, &kNT7070B, &kNJU6466}) {
    CharacterBoardConfig config;
    config.profile = profile;
    Rig rig(config);
    Driver driver{{rig.bus()}};
    driver.begin();
    driver.print("Hello");
    EXPECT_THAT(rig, ShowsText("Hello"));
    EXPECT_THAT(rig, HasNoErrors());
  }
}

TEST(Driver, LosesLettersIfItDoesNotWaitForClear) {
  Rig rig;
  Driver driver{{rig.bus()}, 1400};
  driver.begin();
  driver.print("Hello");
  EXPECT_THAT(rig, Breaks(Rule::busy));
  EXPECT_THAT(rig, testing::Not(ShowsText("Hello")));
}

}  // namespace

int sc_main(int argc, char* argv[]) {
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
