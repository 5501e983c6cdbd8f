// One STM32F103: its run loop and its resets, behind the C interface.
#include <utility>

#include "iss/module_entry.h"
#include "iss/stm32/processor.h"

namespace lcdvp::stm32 {
namespace {

/// Wait states, the prefetch buffer and the bus bridges can make a short stretch of code about twice as slow as the
/// estimate.
constexpr double kStretch = 2;

class Machine {
 public:
  static const char* mcu_name(unsigned index) { return index == 0 ? "stm32f103" : nullptr; }

  static std::unique_ptr<Machine> create(const lcdvp_iss_config& config, const lcdvp_iss_host& host) {
    if (std::string(config.mcu) != mcu_name(0)) return nullptr;
    auto machine = std::make_unique<Machine>(config, host);
    return machine->processor_.exists() ? std::move(machine) : nullptr;
  }

  Machine(const lcdvp_iss_config& config, const lcdvp_iss_host& host)
      : startup_ps_(config.startup_ps),
        system_(config, host),
        peripherals_(std::in_place, system_, Rcc::Cause::power_on),
        memory_(system_, peripherals_),
        processor_(system_, memory_, peripherals_, config.plain_stepping != 0) {}

  [[nodiscard]] lcdvp_iss_info describe() const {
    lcdvp_iss_info info{};
    info.flash_size = kFlashSize;
    info.ram_size = kRamSize;
    std::fill_n(info.port_pins, kPorts, 0xFFFF);
    info.twi_port = -1;
    info.uarts = Peripherals::kUsarts;
    info.core_clock_hz = system_.clock_hz();
    info.stretch = kStretch;
    return info;
  }

  void load(lcdvp_iss_memory memory, std::uint32_t address, const std::uint8_t* bytes, std::size_t size) {
    memory_.load(memory, address, bytes, size);
  }

  const char* run_until(std::int64_t time_ps, lcdvp_stamp& now) {
    while (system_.crash_cause().empty() && system_.time_ps() < time_ps) {
      if (std::exchange(in_reset_, false)) {
        processor_.reset();
        continue;
      }
      const Cycle next_event = peripherals_->update();
      system_.deadline = std::min(next_event, system_.cycle_at(time_ps));
      processor_.run();
      if (peripherals_->nvic().reset_requested()) restart(Rcc::Cause::software);
    }
    const bool crashed = !system_.crash_cause().empty();
    now = crashed ? system_.crash_stamp() : system_.stamp();
    return crashed ? system_.crash_cause().c_str() : nullptr;
  }

  void reset() { restart(Rcc::Cause::pin); }

  void watch_pins(unsigned port, std::uint32_t mask) {
    if (port < kPorts) system_.ports[port].watched = mask;
  }

  void set_input(unsigned port, unsigned bit, int level) {
    System::PortWiring& wiring = system_.ports[port];
    const std::uint32_t mask = 1U << bit;
    // A pin that is let go returns to the other level: a button has its resistor, inside the MCU or outside.
    if (level < 0) wiring.held_high ^= wiring.held & mask;
    if (level >= 0) wiring.held_high = level > 0 ? wiring.held_high | mask : wiring.held_high & ~mask;
    wiring.held = level < 0 ? wiring.held & ~mask : wiring.held | mask;
  }

  void set_analog(unsigned /*channel*/, std::uint32_t /*millivolts*/) {}  // describe() offers no channel.
  void uart_receive(std::uint8_t byte) { system_.uart_input.push_back(byte); }
  [[nodiscard]] const CallStack& calls() const { return system_.calls; }

 private:
  void restart(Rcc::Cause cause) {
    const lcdvp_stamp stamp = system_.stamp();
    system_.host.was_reset(system_.host.context, &stamp);
    peripherals_.emplace(system_, cause);
    system_.pause(startup_ps_);
    in_reset_ = true;
  }

  std::int64_t startup_ps_;
  System system_;
  std::optional<Peripherals> peripherals_;
  Memory memory_;
  Processor processor_;
  bool in_reset_ = true;
};

}  // namespace
}  // namespace lcdvp::stm32

extern "C" [[gnu::visibility("default")]] const lcdvp_iss_api* lcdvp_iss_entry() {
  return lcdvp::api_of<lcdvp::stm32::Machine>();
}
