// The TWI as a bus master that moves SCL and SDA at the speed that TWBR sets. It takes the place of simavr's, whose
// bytes are seven times too fast and whose status after an address is wrong.
//
// Not modelled: slave mode, arbitration and clock stretching.
#pragma once

#include "simulators/avr/ports.h"

namespace lcdvp::avr {

class TwiMaster {
 public:
  TwiMaster(avr_t* avr, Hooks& hooks, Stamper& stamper, Ports& ports);

  void describe(lcdvp_iss_info& info) const;
  void after_reset();

 private:
  enum class Action : std::uint8_t { none, start, byte, stop };
  enum class Bus : std::uint8_t { free, addressing, writing, reading };

  void write_control(std::uint8_t value);
  void begin(Action action);
  avr_cycle_count_t quarter(avr_cycle_count_t when);
  void byte_quarter(avr_cycle_count_t when);
  void end_byte();
  void complete(std::uint8_t status);
  void set_line(unsigned bit, bool high, avr_cycle_count_t when);
  [[nodiscard]] avr_cycle_count_t quarter_end() const;
  static avr_cycle_count_t on_timer(avr_t* avr, avr_cycle_count_t when, void* self);

  avr_t* avr_;
  Stamper& stamper_;
  Ports& ports_;
  avr_twi_t* twi_ = nullptr;
  unsigned port_ = 0;
  unsigned scl_ = 0;
  unsigned sda_ = 0;

  Action action_ = Action::none;
  Bus bus_ = Bus::free;
  std::uint8_t low_ = 0;
  unsigned quarters_ = 0;
  avr_cycle_count_t began_ = 0;
  unsigned sent_ = 0;  ///< Nine bits, the acknowledge last.
  unsigned received_ = 0;
  std::uint64_t origin_ = 0;
};

}  // namespace lcdvp::avr
