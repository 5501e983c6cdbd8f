#include "simulators/cortex_m/gpio.h"

#include <utility>

namespace lcdvp::cortex_m {
namespace {

enum Offset : std::uint8_t { kCrl = 0, kCrh = 4, kIdr = 8, kOdr = 12, kBsrr = 16, kBrr = 20 };

constexpr std::uint32_t kMapr = 4;
constexpr std::uint32_t kSwjCfg = 7U << 24;
constexpr std::uint32_t kPins = 0xFFFF;

/// Of the lowest of these pins.
std::string name_of(unsigned port, std::uint32_t pins) {
  return std::string("P") + static_cast<char>('A' + port) + std::to_string(__builtin_ctz(pins));
}

}  // namespace

std::optional<std::uint32_t> Afio::read(std::uint32_t offset) {
  return offset == kMapr ? std::optional(remap_) : std::nullopt;
}

bool Afio::write(std::uint32_t offset, Store store) {
  if (offset != kMapr) return false;
  const std::uint32_t value = store.over(remap_);
  remap_ = value & ~kSwjCfg;
  // Its other values change nothing, so ST's HAL writes 7 with each remap.
  if (const unsigned swj = (value & kSwjCfg) >> 24; swj <= 2 || swj == 4) debug_port_ = swj;
  return true;
}

std::uint32_t Afio::debug_pins(unsigned port) const {
  const unsigned swj = debug_port_;
  if (port > 1 || swj >= 4) return 0;
  if (port == 0) return swj >= 2 ? 0x6000 : 0xE000;
  return swj >= 2 ? 0 : swj == 1 ? 0x08 : 0x18;
}

std::optional<std::uint32_t> Gpio::read(std::uint32_t offset) {
  switch (offset) {
    case kCrl:
    case kCrh: return config_[offset / 4];
    case kIdr: return levels();
    case kOdr: return output_;
    case kBsrr:
    case kBrr: return 0;
    default: return std::nullopt;
  }
}

bool Gpio::write(std::uint32_t offset, Store store) {
  const std::uint32_t before = output_;
  switch (offset) {
    case kCrl:
    case kCrh:
      config_[offset / 4] = store.over(config_[offset / 4]);
      configure();
      break;
    case kIdr: break;
    case kOdr: output_ = store.over(output_) & kPins; break;
    case kBsrr: output_ = (output_ & ~(store.bits >> 16)) | (store.bits & kPins); break;
    case kBrr: output_ &= ~store.bits; break;
    default: return false;
  }
  for (std::uint32_t pins = (before ^ output_) & alternate_ & system_.ports[port_].use.displays; pins != 0;
       pins &= pins - 1) {
    const std::string name = name_of(port_, pins);
    system_.note(LCDVP_PIN_TAKEN, name,
                 "the firmware moves the port bit of " + name +
                     ", but the pin does not follow: it is set up as a peripheral's output");
  }
  drive();
  return true;
}

void Gpio::reset() {
  config_.fill(0x44444444);
  output_ = 0;
  configure();
  drive();
}

void Gpio::pull_for_peripheral(std::uint32_t pins, std::uint32_t low) {
  peripherals_low_ = (peripherals_low_ & ~pins) | low;
  system_.ports[port_].pulsed |= low & alternate_;
  drive();
}

bool Gpio::is_held_low(std::uint32_t pin) {
  if (!is_wired(pin)) return false;
  const lcdvp_stamp stamp = system_.stamp();
  return (system_.host.pins_sampled(system_.host.context, &stamp, port_, pin, pin) & pin) == 0;
}

// Of the peripherals, only I2C drives its pins here.
void Gpio::configure() {
  push_pull_ = open_drain_ = pulled_ = alternate_ = analog_ = 0;
  for (unsigned bit = 0; bit < 16; ++bit) {
    const unsigned field = config_[bit / 8] >> 4 * (bit % 8) & 15;
    const bool is_output = (field & 3) != 0;
    if (is_output && field >> 2 == 0) push_pull_ |= 1U << bit;
    if (is_output && field >> 2 == 1) open_drain_ |= 1U << bit;
    if (is_output && field >> 2 >= 2) alternate_ |= 1U << bit;
    if (field == 0) analog_ |= 1U << bit;
    if (!is_output && field >> 2 == 2) pulled_ |= 1U << bit;
  }
}

void Gpio::drive() {
  const std::uint32_t driven = push_pull_ | (open_drain_ & ~output_) | (alternate_ & peripherals_low_);
  const std::uint32_t high = (push_pull_ | pulled_) & output_;
  const std::uint32_t risen = high & driven & ~high_;
  System::PortWiring& wiring = system_.ports[port_];
  wiring.pulsed |= high_ & driven_ & driven & ~high;
  const std::uint32_t changed = (std::exchange(driven_, driven) ^ driven) | (std::exchange(high_, high) ^ high);
  if (changed != 0 && wiring.use.traced != 0)
    system_.host.pins_traced(system_.host.context, system_.time_ps(), port_, driven, high);
  if ((changed & wiring.use.watched) == 0) return;

  // Told only once the pin is used, since start-up code often frees it after it has set the direction.
  for (std::uint32_t pins = risen & wiring.use.watched & afio_.debug_pins(port_); pins != 0; pins &= pins - 1) {
    const std::string name = name_of(port_, pins);
    system_.note_once(
        LCDVP_PIN_RESERVED, name,
        name + " works here, but on the real MCU it belongs to JTAG or SWD until AFIO_MAPR.SWJ_CFG frees it");
  }
  const lcdvp_stamp stamp = system_.stamp();
  system_.host.pins_changed(system_.host.context, &stamp, port_, driven, high);
}

std::uint32_t Gpio::levels() {
  const System::PortWiring& wiring = system_.ports[port_];
  // An input with no pull of its own stays where the outside left it.
  const std::uint32_t outside = wiring.held | ~pulled_;
  std::uint32_t inputs = (wiring.held_high & outside) | (high_ & ~outside);
  if (const std::uint32_t sampled = wiring.use.watched & ~driven_ & ~analog_; sampled != 0) {
    const lcdvp_stamp stamp = system_.stamp();
    inputs = system_.host.pins_sampled(system_.host.context, &stamp, port_, sampled, inputs);
  }
  return (inputs & ~driven_ & ~analog_) | (high_ & driven_);
}

}  // namespace lcdvp::cortex_m
