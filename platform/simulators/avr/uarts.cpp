#include "simulators/avr/uarts.h"

namespace lcdvp::avr {
namespace {

constexpr std::uint8_t kUrsel = 0x80;
constexpr std::uint8_t kEightBitsOneStop = 0x06;
constexpr avr_cycle_count_t kCyclesBetweenTries = 1000;

}  // namespace

Uarts::Uarts(avr_t* avr, Hooks& hooks, Stamper& stamper, const lcdvp_iss_callbacks& host)
    : avr_(avr), stamper_(stamper), host_(host) {
  for (avr_uart_t* io : find_peripherals<avr_uart_t>(avr, "uart")) {
    io->flags = 0;  // Or it prints, and sleeps in real time when polled.
    avr_irq_register_notify(
        io->io.irq + UART_IRQ_OUTPUT,
        [](avr_irq_t*, std::uint32_t byte, void* self) {
          auto& uarts = *static_cast<Uarts*>(self);
          const lcdvp_stamp stamp = uarts.stamper_.now();
          uarts.host_.uart_sent(uarts.host_.context, &stamp, static_cast<std::uint8_t>(byte));
        },
        this);
    uarts_.push_back({io, 0, kEightBitsOneStop});
    if (io->r_ucsrc != 0) hook(uarts_.back(), hooks);
  }
}

void Uarts::hook(Uart& uart, Hooks& hooks) {
  const avr_uart_t& io = *uart.io;
  const bool shared = io.ubrrh.reg == io.r_ucsrc;
  const auto watch = [&](avr_io_addr_t address) {
    hooks.on_write(address, [this, &uart, address, shared](std::uint8_t value, const Hooks::Write& original) {
      original(value);
      const bool is_ucsrc = address == uart.io->r_ucsrc && (!shared || (value & kUrsel) != 0);
      if (is_ucsrc) uart.ucsrc = value;
      if (!is_ucsrc && address == uart.io->ubrrh.reg) uart.ubrrh = value & 0x0F;
      set_frame_time(uart);
      // simavr clears UDRE when the transmitter is turned off, and never sets it again.
      if (address == uart.io->r_ucsrb && uart.io->tx_cnt == 0) avr_raise_interrupt(avr_, &uart.io->udrc);
    });
  };
  for (const avr_io_addr_t address : {io.r_ucsra, io.r_ucsrb, io.r_ucsrc}) watch(address);
  watch(io.ubrrl.reg);
  if (!shared) watch(io.ubrrh.reg);
}

void Uarts::set_frame_time(const Uart& uart) const {
  avr_uart_t& io = *uart.io;
  const unsigned data_bits = avr_regbit_get(avr_, io.ucsz2) != 0 ? 9 : 5 + (uart.ucsrc >> 1 & 3);
  const unsigned bits = 1 + data_bits + (uart.ucsrc >> 5 & 1) + 1 + (uart.ucsrc >> 3 & 1);
  const unsigned divisor = (uart.ubrrh << 8 | avr_regbit_get(avr_, io.ubrrl)) + 1;
  io.cycles_per_byte = avr_cycle_count_t{bits} * divisor * (avr_regbit_get(avr_, io.u2x) != 0 ? 8 : 16);
}

void Uarts::after_reset() {
  for (Uart& uart : uarts_) uart = {uart.io, 0, kEightBitsOneStop};
  if (!input_.empty()) avr_cycle_timer_register(avr_, 1, on_timer, this);
}

void Uarts::receive(std::uint8_t byte) {
  input_.push_back(byte);
  if (avr_cycle_timer_status(avr_, on_timer, this) == 0) avr_cycle_timer_register(avr_, 1, on_timer, this);
}

avr_cycle_count_t Uarts::on_timer(avr_t* /*avr*/, avr_cycle_count_t when, void* self) {
  return static_cast<Uarts*>(self)->feed(when);
}

// simavr delivers a byte one frame after it is given one. The next is held back until the firmware has taken that.
avr_cycle_count_t Uarts::feed(avr_cycle_count_t when) {
  if (input_.empty()) return 0;
  for (const Uart& uart : uarts_) {
    avr_uart_t& io = *uart.io;
    if (avr_regbit_get(avr_, io.rxen) == 0) continue;
    const unsigned waiting = (io.input.write - io.input.read) % uart_fifo_fifo_size;
    if (waiting > 1) break;
    avr_raise_irq(io.io.irq + UART_IRQ_INPUT, input_.front());
    input_.pop_front();
    return when + io.cycles_per_byte;
  }
  return when + kCyclesBetweenTries;
}

}  // namespace lcdvp::avr
