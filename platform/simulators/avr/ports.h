// The GPIO ports: what the firmware drives, when it looks, and what the outside holds on its inputs.
#pragma once

#include <array>

#include "simulators/avr/stamper.h"

namespace lcdvp::avr {

class Ports {
 public:
  Ports(avr_t* avr, Hooks& hooks, Stamper& stamper, const lcdvp_iss_callbacks& host);

  [[nodiscard]] bool exists(unsigned port) const { return port < ports_.size() && ports_[port].io != nullptr; }
  void watch(unsigned port, std::uint32_t mask) { ports_[port].watched = mask; }
  void set_input(unsigned port, unsigned bit, int level);
  void after_reset();

  /// A peripheral takes the pins in `mask` as open-drain outputs, and pulls those in `low` down.
  void take_over(unsigned port, std::uint8_t mask, std::uint8_t low, const lcdvp_stamp& stamp);
  std::uint8_t levels(unsigned port, std::uint8_t mask, const lcdvp_stamp& stamp);

 private:
  struct Port {
    avr_ioport_t* io = nullptr;
    std::uint8_t watched = 0;
    std::uint8_t driven = 0;
    std::uint8_t high = 0;
    std::uint8_t taken = 0;
    std::uint8_t taken_low = 0;
    std::uint8_t held = 0;  ///< By the outside.
    std::uint8_t held_high = 0;
  };

  void hook_port(unsigned number, Hooks& hooks, bool pin_toggles);
  void hook_level_interrupts(Hooks& hooks);
  void update_level_interrupts();
  bool refresh(Port& port) const;
  void update_lines(const Port& port, unsigned changed) const;
  void write(unsigned number, avr_io_addr_t address, std::uint8_t value);
  std::uint8_t read(unsigned number);
  void restore_input(const Port& port, unsigned bit) const;

  avr_t* avr_;
  Stamper& stamper_;
  lcdvp_iss_callbacks host_;
  std::array<Port, LCDVP_ISS_PORTS> ports_;
  avr_extint_t* interrupts_ = nullptr;
};

}  // namespace lcdvp::avr
