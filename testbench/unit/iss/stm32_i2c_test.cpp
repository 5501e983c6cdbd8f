// The F103's I2C block, against RM0008's sequences for a master.
#include "iss/rig.h"
#include "lcdvp/circuit/i2c.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;

constexpr unsigned kPortA = 0;
constexpr unsigned kPortB = 1;

constexpr const char* kDriver = R"(
#define I2C(offset) REGISTER(0x40005400 + offset)
#define CR1 I2C(0)
#define DR I2C(0x10)
#define SR1 I2C(0x14)
#define SR2 I2C(0x18)
#define show(value) (GPIOA_ODR = (value))
#define until(bits) while (!(SR1 & (bits))) continue
static void set_up(int ccr) {
  RCC_APB2ENR = 13; RCC_APB1ENR = 1 << 21; GPIOA_CRL = 0x22222222; REGISTER(0x40010C00) = 0xFF444444;
  I2C(4) = 8; I2C(0x1C) = ccr; CR1 = 1;
}
void call(int address) { CR1 |= 0x100; until(1); DR = address; until(0x402); }
void stop(void) { CR1 |= 0x200; while (SR2 & 2) continue; }
)";

/// At 0x27. It keeps what is written, and gives 0x51, 0x52 and so on.
struct Slave : I2cPart {
  Slave() : I2cPart("slave", {}, 0x27) {}
  void on_write(Time, std::uint8_t byte, Origin) override { written.push_back(byte); }
  std::uint8_t on_read(Time, Origin) override { return 0x51 + reads++; }
  void on_stop(Time) override { ++stops; }

  std::vector<int> written;
  int reads = 0;
  int stops = 0;
};

struct Stm32OnI2c : Rig {
  explicit Stm32OnI2c(const std::string& statements, unsigned scl_pin = 6, const std::string& outside = "")
      : Rig("stm32f103", kDriver + outside + "\nint main(void) {" + statements + " for (;;) continue; }"),
        scl(scl_pin) {
    bus.attach(slave);
    bus.apply(Time{}, {}, 0);
    answer = [this](std::uint32_t, std::uint32_t levels) {
      feed();
      return bus.pulls_sda() ? levels & ~(2U << scl) : levels;
    };
    run_until(3ms);
    feed();
  }

  void feed() {
    for (; fed < edges.size(); ++fed) {
      if (edges[fed].port != kPortB) continue;
      const PinMask low = edges[fed].driven >> scl & 3;
      if (((std::exchange(was_low, low) ^ low) & I2cBus::kScl) != 0) clock_edges.push_back(edges[fed].at());
      bus.apply(edges[fed].at(), {0, low}, 0);
    }
  }

  unsigned scl;
  I2cBus bus;
  Slave slave;
  std::size_t fed = 0;
  PinMask was_low = 0;
  std::vector<Time> clock_edges;
};

TEST(Stm32I2c, SendsBytesWithTheFlagsOfEachEvent) {
  const Stm32OnI2c rig(R"(set_up(40); CR1 |= 0x100; until(1); show(SR1); show(SR2);
      DR = 0x4E; until(2); show(SR1); show(SR2); show(SR1);
      DR = 0xA5; until(0x80); DR = 0x3C; show(SR1); until(4); show(SR1); stop(); show(0x10 | SR1 | CR1 >> 8);)");
  EXPECT_THAT(rig.values(kPortA), ElementsAre(0x01, 0x03, 0x82, 0x07, 0x80, 0x00, 0x84, 0x10));
  EXPECT_THAT(rig.slave.written, ElementsAre(0xA5, 0x3C));
  EXPECT_EQ(rig.slave.stops, 1);
}

TEST(Stm32I2c, TheClockFollowsCcr) {
  const auto halves = [](const std::string& ccr) {
    const Stm32OnI2c rig("set_up(" + ccr + "); CR1 |= 0x100; until(1); DR = 0x4E; __asm__ volatile(\"wfi\");");
    return std::pair(rig.clock_edges.at(4) - rig.clock_edges.at(3), rig.clock_edges.at(5) - rig.clock_edges.at(4));
  };
  EXPECT_EQ(halves("40"), (std::pair<Time, Time>(5us, 5us)));
  EXPECT_EQ(halves("0x8008"), (std::pair<Time, Time>(1us, 2us)));
  EXPECT_EQ(halves("0xC001"), (std::pair<Time, Time>(9 * 125ns, 16 * 125ns)));
}

TEST(Stm32I2c, AScanGetsAnAcknowledgeFailureWhereNothingAnswers) {
  const Stm32OnI2c rig(R"(set_up(40);
      for (int address = 0x25; address < 0x2A; ++address) {
        call(address << 1);
        if (SR1 & 2) show(address);
        stop(); SR1 = 0;
      })");
  EXPECT_THAT(rig.values(kPortA), ElementsAre(0x27));
  EXPECT_EQ(rig.i2c_refusals, 0);  // The bus on its pins tells of those.
}

TEST(Stm32I2c, ReadsOneTwoAndThreeBytesAndNoMore) {
  const Stm32OnI2c one("set_up(40); call(0x4F); (void)SR2; CR1 |= 0x200; until(0x40); show(DR);");
  EXPECT_THAT(one.values(kPortA), ElementsAre(0x51));
  EXPECT_EQ(one.slave.reads, 1);
  const Stm32OnI2c two(
      "set_up(40); CR1 |= 0xC00; call(0x4F); (void)SR2; CR1 &= ~0x400; until(4); CR1 |= 0x200; show(DR); show(DR);");
  EXPECT_THAT(two.values(kPortA), ElementsAre(0x51, 0x52));
  EXPECT_EQ(two.slave.reads, 2);
  const Stm32OnI2c three(R"(set_up(40); call(0x4E); (void)SR2; DR = 9; until(4);
      CR1 |= 0x400; call(0x4F); (void)SR2; until(4); CR1 &= ~0x400; show(DR); CR1 |= 0x200; show(DR); until(0x40); show(DR);)");
  EXPECT_THAT(three.values(kPortA), ElementsAre(0x51, 0x52, 0x53));
  EXPECT_THAT(three.slave.written, ElementsAre(9));
  EXPECT_EQ(three.slave.reads, 3);
  EXPECT_EQ(one.slave.stops + two.slave.stops + three.slave.stops, 3);
}

TEST(Stm32I2c, EventsAndErrorsRequestTheirInterrupts) {
  const Stm32OnI2c rig(
      R"(set_up(40); I2C(4) |= 0x100; call(0x40); show(0x80 | REGISTER(0xE000E200) >> 31 << 1 | (REGISTER(0xE000E204) & 1));
      SR1 = 0; stop(); I2C(4) |= 0x200; call(0x4E); show(REGISTER(0xE000E200) >> 31);)");
  EXPECT_THAT(rig.values(kPortA), ElementsAre(0x81, 1));
}

TEST(Stm32I2c, ReachesOnlyPinsThatAreGivenToItAndFollowsTheRemap) {
  const std::string probe = "call(0x4E); show(SR1 & 2 ? 1 : 2);";
  EXPECT_THAT(Stm32OnI2c("set_up(40); REGISTER(0x40010C00) = 0x44444444;" + probe).values(kPortA), ElementsAre(2));
  EXPECT_THAT(Stm32OnI2c("set_up(40); GPIOB_CRH = 0xFF;" + probe, 8).values(kPortA), ElementsAre(2));
  EXPECT_THAT(Stm32OnI2c("set_up(40); GPIOB_CRH = 0xFF; REGISTER(0x40010004) = 2;" + probe, 8).values(kPortA),
              ElementsAre(1));
}

}  // namespace
}  // namespace lcdvp::test
