#include "simulators/cortex_m/usart.h"

#include <utility>

namespace lcdvp::cortex_m {
namespace {

// In USART_SR. Each has its interrupt enable at the same place in USART_CR1.
constexpr std::uint32_t kRxne = 0x20;
constexpr std::uint32_t kTc = 0x40;
constexpr std::uint32_t kTxe = 0x80;
constexpr std::uint32_t kEvents = kRxne | kTc | kTxe;

// In USART_CR1.
constexpr std::uint32_t kReceiver = 0x04;
constexpr std::uint32_t kTransmitter = 0x08;
constexpr std::uint32_t kNineBits = 0x1000;
constexpr std::uint32_t kEnable = 0x2000;

}  // namespace

bool Usart::is_on(std::uint32_t part) const { return (registers_[kCr1] & (kEnable | part)) == (kEnable | part); }

bool Usart::stands_still() const { return !is_on(kReceiver) && sent_at_ == kNoEvent; }

Cycle Usart::frame_cycles() const {
  const unsigned bits = 10 + ((registers_[kCr1] & kNineBits) != 0 ? 1 : 0) + (registers_[kCr2] >> 13 & 1);
  return Cycle{bits} * std::max(registers_[kBrr] & 0xFFFF, 16U) * rcc_.divider(domain_);
}

// Moves the waiting byte into the shift register.
void Usart::transmit(Cycle from) {
  registers_[kSr] |= kTxe;
  sent_at_ = from + frame_cycles();
  const lcdvp_stamp stamp = system_.stamp();
  system_.host.uart_sent(system_.host.context, &stamp, to_send_);
}

// The next byte of input is held back until the firmware has taken the last, so none is ever lost.
Cycle Usart::update() {
  std::uint32_t& status = registers_[kSr];
  while (sent_at_ <= system_.cycle) {
    const Cycle at = std::exchange(sent_at_, kNoEvent);
    if ((status & kTxe) == 0) {
      transmit(at);
    } else {
      status |= kTc;
    }
  }
  if (!is_on(kReceiver) || system_.uart_input.empty() || (status & kRxne) != 0) {
    received_at_ = kNoEvent;
  } else if (received_at_ == kNoEvent) {
    received_at_ = system_.cycle + frame_cycles();
  } else if (received_at_ <= system_.cycle) {
    registers_[kDr] = system_.uart_input.front();
    system_.uart_input.pop_front();
    status |= kRxne;
    received_at_ = kNoEvent;
  }
  if ((status & registers_[kCr1] & kEvents) != 0) nvic_.request(irq_);
  return std::min(sent_at_, received_at_);
}

std::optional<std::uint32_t> Usart::read(std::uint32_t offset) {
  if (offset / 4 >= kCount) return std::nullopt;
  if (offset / 4 == kDr) {
    registers_[kSr] &= ~kRxne;
    system_.reschedule();
  }
  return registers_[offset / 4];
}

bool Usart::write(std::uint32_t offset, Store store) {
  if (offset / 4 >= kCount) return false;
  system_.reschedule();
  if (offset / 4 == kSr) {
    registers_[kSr] &= store.over(~0U) | kTxe;
  } else if (offset / 4 != kDr) {
    registers_[offset / 4] = store.over(registers_[offset / 4]);
  } else if (is_on(kTransmitter)) {
    to_send_ = store.bits;
    registers_[kSr] &= ~(kTxe | kTc);
    if (sent_at_ == kNoEvent) transmit(system_.cycle);
  }
  return true;
}

}  // namespace lcdvp::cortex_m
