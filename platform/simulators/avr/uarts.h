// The UARTs, at their true baud rates. All of them send to the host; the first with its receiver on gets the input.
#pragma once

#include "simulators/avr/stamper.h"

namespace lcdvp::avr {

class Uarts {
 public:
  Uarts(avr_t* avr, Hooks& hooks, Stamper& stamper, const lcdvp_iss_callbacks& host);

  [[nodiscard]] unsigned count() const { return uarts_.size(); }
  void receive(std::uint8_t byte);
  void after_reset();

 private:
  /// UBRRH and UCSRC are kept here, since on the older parts they share one address.
  struct Uart {
    avr_uart_t* io;
    std::uint8_t ubrrh;
    std::uint8_t ucsrc;
  };

  void hook(Uart& uart, Hooks& hooks);
  void set_frame_time(const Uart& uart) const;
  avr_cycle_count_t feed(avr_cycle_count_t when);
  static avr_cycle_count_t on_timer(avr_t* avr, avr_cycle_count_t when, void* self);

  avr_t* avr_;
  Stamper& stamper_;
  lcdvp_iss_callbacks host_;
  std::deque<Uart> uarts_;
  std::deque<std::uint8_t> input_;
};

}  // namespace lcdvp::avr
