// A USART in asynchronous mode, at its baud rate. All of them send to the host, and share its input.
#pragma once

#include "simulators/cortex_m/nvic.h"
#include "simulators/cortex_m/rcc.h"

namespace lcdvp::cortex_m {

class Usart final : public Peripheral {
 public:
  Usart(System& system, const Rcc& rcc, Nvic& nvic, Domain domain, unsigned irq)
      : system_(system), rcc_(rcc), nvic_(nvic), domain_(domain), irq_(irq) {}

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;
  void reset() override {
    registers_ = {0xC0};
    sent_at_ = received_at_ = kNoEvent;
  }
  Cycle update() override;
  [[nodiscard]] bool stands_still() const override;

 private:
  enum Register : std::uint8_t { kSr, kDr, kBrr, kCr1, kCr2, kCr3, kGtpr, kCount };

  [[nodiscard]] bool is_on(std::uint32_t part) const;
  [[nodiscard]] Cycle frame_cycles() const;
  void transmit(Cycle from);

  System& system_;
  const Rcc& rcc_;
  Nvic& nvic_;
  Domain domain_;
  unsigned irq_;

  std::array<std::uint32_t, kCount> registers_{0xC0};
  std::uint8_t to_send_ = 0;
  Cycle sent_at_ = kNoEvent;
  Cycle received_at_ = kNoEvent;
};

}  // namespace lcdvp::cortex_m
