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

  lcdvp_iss_info describe() {
    lcdvp_iss_info info{};
    info.region_sizes[kBootAlias] = info.region_sizes[kFlash] = kFlashSize;
    info.region_sizes[kOptionBytes] = ~0U;  // They are left out.
    info.region_sizes[kRam] = kRamSize;
    pins_.describe(info);
    info.uarts = Peripherals::kUsarts;
    info.scl = "PB6";
    info.sda = "PB7";
    info.used_i2c = system_.used_i2c ? 1 : 0;
    info.core_clock_hz = system_.clock_hz();
    info.stretch = kStretch;
    info.pc = system_.pc;
    info.origin = system_.stamp().origin;
    info.out_of_reset_ps = out_of_reset_ps_;
    info.asleep = processor_.asleep() ? 1 : 0;
    info.slept = processor_.slept() ? 1 : 0;
    for (unsigned port = 0; port < kPorts; ++port) info.pulsed[port] = system_.ports[port].pulsed;
    return info;
  }

  void load(unsigned region, std::uint32_t address, const std::uint8_t* bytes, std::size_t size) {
    if (region != kOptionBytes) memory_.load(region == kRam, address, bytes, size);
  }

  void read_memory(unsigned /*region*/, std::uint32_t /*address*/, std::uint8_t* /*bytes*/,
                   std::size_t /*size*/) const {}

  const char* run_until(std::int64_t time_ps, lcdvp_stamp& now) {
    for (end_ps_ = time_ps; system_.crash_cause().empty() && system_.time_ps() < end_ps_;) {
      if (std::exchange(in_reset_, false)) {
        processor_.reset();
        continue;
      }
      const Cycle next_event = peripherals_->update();
      system_.deadline = std::min(next_event, system_.cycle_at(end_ps_));
      processor_.run();
      if (!peripherals_->nvic().reset_requested()) continue;
      system_.note(LCDVP_MCU_RESET, "software", "the firmware reset the MCU through SYSRESETREQ");
      restart(Rcc::Cause::software);
    }
    processor_.look_for_loop();
    const bool crashed = !system_.crash_cause().empty();
    now = crashed ? system_.crash_stamp() : system_.stamp();
    return crashed ? system_.crash_cause().c_str() : nullptr;
  }

  void end_sooner(std::int64_t time_ps) {
    end_ps_ = time_ps;
    system_.reschedule();
  }

  void conclude() {
    if (in_reset_ || !system_.crash_cause().empty()) return;
    const unsigned exception = peripherals_->nvic().current();
    std::string why = peripherals_->why_waiting();
    if (processor_.asleep() && !peripherals_->nvic().any_source())
      why = "the MCU is asleep, and no interrupt that could end that sleep is enabled";
    if (why.empty() && exception != 0 && peripherals_->progress().loops())
      why = "the handler of exception " + std::to_string(exception) +
            (exception >= 16 ? " (IRQ " + std::to_string(exception - 16) + ")" : "") + " does not return";
    if (!why.empty()) system_.note(LCDVP_MCU_STUCK, "", why);
  }

  void reset() { restart(Rcc::Cause::pin); }

  void power_cycle(std::int64_t off_ps) {
    memory_.clear_ram();
    system_.uart_input.clear();
    restart(Rcc::Cause::power_on, off_ps);
  }

  void use_pins(unsigned port, const lcdvp_port_use& use) {
    if (port < kPorts) system_.ports[port].use = use;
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
  void restart(Rcc::Cause cause, std::int64_t off_ps = 0) {
    const lcdvp_stamp stamp = system_.stamp();
    if (cause != Rcc::Cause::power_on) system_.host.was_reset(system_.host.context, &stamp);
    peripherals_.emplace(system_, cause);
    system_.pause(off_ps + startup_ps_);
    out_of_reset_ps_ = system_.time_ps();
    in_reset_ = true;
  }

  std::int64_t startup_ps_;
  std::int64_t end_ps_ = 0;
  std::int64_t out_of_reset_ps_ = startup_ps_;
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
