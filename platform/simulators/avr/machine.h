// One AVR in simavr: its memories, its run loop, its resets and its crashes.
#pragma once

#include <memory>
#include <string>

#include "simulators/avr/family.h"
#include "simulators/avr/fast_path.h"
#include "simulators/avr/twi_master.h"
#include "simulators/avr/uarts.h"

namespace lcdvp::avr {

class Machine {
 public:
  /// Null if simavr does not know the MCU.
  static std::unique_ptr<Machine> create(const lcdvp_iss_config& config, const lcdvp_iss_callbacks& host);

  Machine(avr_t* avr, const lcdvp_iss_config& config, const lcdvp_iss_callbacks& host);

  [[nodiscard]] lcdvp_iss_info describe() const;
  void load(unsigned region, std::uint32_t address, const std::uint8_t* bytes, std::size_t size);
  const char* run_until(std::int64_t time_ps, lcdvp_stamp& now);
  void reset();
  void set_analog(unsigned channel, std::uint32_t millivolts);
  void watch_pins(unsigned port, std::uint32_t mask) { ports_.watch(port, mask); }
  void set_input(unsigned port, unsigned bit, int level) { ports_.set_input(port, bit, level); }
  void uart_receive(std::uint8_t byte) { uarts_.receive(byte); }
  [[nodiscard]] const CallStack& calls() const { return stamper_.calls(); }

 private:
  static void on_log(avr_t* avr, int level, const char* format, va_list arguments);
  void step(avr_cycle_count_t end);
  void run_in_simavr();
  void take_interrupt();
  void announce_reset();
  void after_reset();
  void crash(const std::string& cause);

  std::unique_ptr<avr_t, void (*)(avr_t*)> owner_;
  avr_t* avr_;
  lcdvp_iss_callbacks host_;
  std::int64_t startup_ps_;
  avr_run_t usual_run_;
  Hooks hooks_;
  Stamper stamper_;
  Ports ports_;
  Uarts uarts_;
  TwiMaster twi_;
  FastPath fast_path_;
  PinTable pins_;
  bool plain_stepping_;
  const avr_watchdog_t* watchdog_ = nullptr;
  std::string crash_;
  lcdvp_stamp crashed_at_{};
};

}  // namespace lcdvp::avr
