// The TWI as a bus master that moves SCL and SDA at the speed that TWBR sets.
#pragma once

#include "simulators/avr/interrupts.h"
#include "simulators/avr/ports.h"

namespace lcdvp::avr {

class Twi final : private Device {
 public:
  Twi(System& system, Interrupts& interrupts, Ports& ports, const TwiTable& table);

  /// Whether it has ever sent a START.
  [[nodiscard]] bool used() const { return used_; }

 private:
  enum class Action : std::uint8_t { none, start, byte, stop };
  enum class Phase : std::uint8_t { free, addressing, writing, reading };

  void reset() override;
  void on_event() override;
  void forecast(Forecast& forecast) override;

  void control_written(Byte value);
  void data_written(Byte value);
  void begin(Action action);
  void plan();
  void byte_quarter(unsigned quarter);
  void end_byte();
  void complete(Byte code);
  void set_line(Ports::Outlet& line, bool high) { ports_.set(line, Ports::Outlet::Use::open_drain, high, origin_); }
  [[nodiscard]] bool answers_as_slave();
  Byte& control() { return system_[table_.control]; }
  Byte& status() { return system_[table_.bit_rate + 1]; }
  Byte& data() { return system_[table_.bit_rate + 3]; }

  Interrupts& interrupts_;
  Ports& ports_;
  const TwiTable& table_;
  Ports::Outlet& scl_;
  Ports::Outlet& sda_;

  Action action_ = Action::none;
  Phase phase_ = Phase::free;
  bool used_ = false;
  unsigned quarters_ = 0;
  Cycle began_ = 0;
  unsigned sent_ = 0;  ///< Nine bits, the acknowledge last.
  unsigned received_ = 0;
  std::uint64_t origin_ = 0;
};

}  // namespace lcdvp::avr
