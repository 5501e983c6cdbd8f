// The I2C block of the F1 and F4 families, as the only master on its bus (RM0008, "I2C master mode").
//
// Not modelled: slave mode, ten-bit addresses, SMBus, DMA, and a slave that stretches the clock.
#pragma once

#include "simulators/cortex_m/gpio.h"
#include "simulators/cortex_m/nvic.h"
#include "simulators/cortex_m/rcc.h"

namespace lcdvp::cortex_m {

class I2c final : public Peripheral {
 public:
  struct Wiring {
    unsigned event_irq;   ///< That of errors is the next.
    unsigned scl;         ///< SDA is the next pin, and a remap moves both up by two.
    std::uint32_t remap;  ///< Its bit in AFIO_MAPR, or 0.
  };

  I2c(System& system, const Rcc& rcc, Nvic& nvic, const Afio& afio, Gpio& port, Wiring wiring)
      : system_(system), rcc_(rcc), nvic_(nvic), afio_(afio), port_(port), wiring_(wiring) {}

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;
  void reset() override;
  Cycle update() override;
  [[nodiscard]] bool stands_still() const override { return (registers_[kCr1] & 1) == 0; }

 private:
  enum Register : std::uint8_t { kCr1, kCr2, kOar1, kOar2, kDr, kSr1, kSr2, kCcr, kTrise, kCount };
  /// In `held`, SCL is low until the firmware has done its part.
  enum class Phase : std::uint8_t { idle, start, address, data, held, stop };

  struct Transfer {
    Phase phase = Phase::idle;
    unsigned step = 0;  ///< Half a clock each.
    Cycle due = kNoEvent;
    std::uint8_t shift = 0;
    bool sda = true;
    bool receives = false;
    bool acknowledged = false;
    bool will_acknowledge = false;  ///< With POS, ACK counts a byte later.
    bool has_byte = false;          ///< One waits: in DR to be sent, or in the shift register to be read.
    bool read_status = false;       ///< ADDR is cleared by reading SR1 and then SR2.
  };

  [[nodiscard]] bool is_set(Register which, std::uint32_t bits) const { return (registers_[which] & bits) != 0; }
  [[nodiscard]] std::uint32_t scl_pin() const { return 1U << (wiring_.scl + (afio_.remaps(wiring_.remap) ? 2 : 0)); }
  void put(bool scl, bool sda);
  void wait_for_half_a_clock(bool high);
  void begin(Phase phase, Cycle at);
  void go_on(Cycle at);
  void step_condition();
  void step_byte();
  void end_byte();
  void let_go();

  System& system_;
  const Rcc& rcc_;
  Nvic& nvic_;
  const Afio& afio_;
  Gpio& port_;
  Wiring wiring_;

  std::array<std::uint32_t, kCount> registers_{0, 0, 0, 0, 0, 0, 0, 0, 2};
  Transfer now_;
};

}  // namespace lcdvp::cortex_m
