// One STM32F103: its run loop and its resets, behind the C interface.
#include <utility>

#include "simulators/cortex_m/family.h"
#include "simulators/cortex_m/processor.h"
#include "simulators/module_entry.h"
#include "simulators/pin_table.h"

namespace lcdvp::cortex_m {
namespace {

/// Wait states, the prefetch buffer and the bus bridges can make a short stretch of code about twice as slow as the
/// estimate.
constexpr double kStretch = 2;

class Machine {
 public:
  static std::unique_ptr<Machine> create(const lcdvp_iss_config& config, const lcdvp_iss_callbacks& host) {
    if (Family::find_mcu(config.mcu) == nullptr) return nullptr;
    auto machine = std::make_unique<Machine>(config, host);
    return machine->processor_.exists() ? std::move(machine) : nullptr;
  }

  Machine(const lcdvp_iss_config& config, const lcdvp_iss_callbacks& host)
      : startup_ps_(config.startup_ps),
        system_(config, host),
        peripherals_(std::in_place, system_, Rcc::Cause::power_on),
        memory_(system_, peripherals_),
        processor_(system_, memory_, peripherals_, config.plain_stepping != 0) {
    for (unsigned port = 0; port < kPorts; ++port) pins_.add_port(port, 0xFFFF);
  }

  [[nodiscard]] lcdvp_iss_info describe() const {
    lcdvp_iss_info info{};
    info.region_sizes[kBootAlias] = info.region_sizes[kFlash] = kFlashSize;
    info.region_sizes[kOptionBytes] = ~0U;  // They are left out.
    info.region_sizes[kRam] = kRamSize;
    pins_.describe(info);
    info.uarts = Peripherals::kUsarts;
    info.core_clock_hz = system_.clock_hz();
    info.stretch = kStretch;
    return info;
  }

  void load(unsigned region, std::uint32_t address, const std::uint8_t* bytes, std::size_t size) {
    if (region != kOptionBytes) memory_.load(region == kRam, address, bytes, size);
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
  PinTable pins_;
  bool in_reset_ = true;
};

}  // namespace
}  // namespace lcdvp::cortex_m

extern "C" [[gnu::visibility("default")]] const lcdvp_iss_api* lcdvp_iss_entry() {
  return lcdvp::api_of<lcdvp::cortex_m::Family, lcdvp::cortex_m::Machine>();
}
