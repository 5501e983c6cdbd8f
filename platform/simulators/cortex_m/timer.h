// A timer as a time base: it counts up or down and overflows. Drivers make their microsecond delays with it.
//
// Not modelled: centre-aligned counting, and the channels.
#pragma once

#include "simulators/cortex_m/nvic.h"
#include "simulators/cortex_m/rcc.h"

namespace lcdvp::cortex_m {

class Timer final : public Peripheral {
 public:
  Timer(System& system, const Rcc& rcc, Nvic& nvic, Domain domain, unsigned irq)
      : system_(system), rcc_(rcc), nvic_(nvic), domain_(domain), irq_(irq) {}

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;
  void reset() override;
  Cycle update() override;
  [[nodiscard]] bool stands_still() const override { return (control_ & 1) == 0; }

 private:
  std::uint32_t* register_at(std::uint32_t offset);
  [[nodiscard]] Cycle tick_cycles() const;
  [[nodiscard]] Cycle next_overflow() const;
  /// An update event, unless UDIS forbids it. Returns whether there was one.
  bool restart(Cycle at);
  void count();

  System& system_;
  const Rcc& rcc_;
  Nvic& nvic_;
  Domain domain_;
  unsigned irq_;

  std::uint32_t control_ = 0;
  std::uint32_t enables_ = 0;
  std::uint32_t status_ = 0;
  std::uint32_t counter_ = 0;
  std::uint32_t prescaler_ = 0;
  std::uint32_t reload_ = 0xFFFF;
  std::uint32_t active_prescaler_ = 0;    ///< PSC takes effect only at an update event.
  std::uint32_t active_reload_ = 0xFFFF;  ///< With ARPE, so does ARR.
  Cycle ticked_at_ = 0;
};

}  // namespace lcdvp::cortex_m
