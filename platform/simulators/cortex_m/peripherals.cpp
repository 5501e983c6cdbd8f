#include "simulators/cortex_m/peripherals.h"

#include "simulators/cortex_m/i2c.h"
#include "simulators/cortex_m/register_names.h"
#include "simulators/cortex_m/timer.h"
#include "simulators/cortex_m/usart.h"
#include "simulators/module_entry.h"

namespace lcdvp::cortex_m {
namespace {

struct Instance {
  std::uint32_t start;
  const char* name;
  Gate gate;
  unsigned irq;
};

constexpr std::array<Instance, Peripherals::kUsarts> kUsartInstances{{
    {0x40013800, "USART1", {Domain::apb2, 14}, 37},
    {0x40004400, "USART2", {Domain::apb1, 17}, 38},
    {0x40004800, "USART3", {Domain::apb1, 18}, 39},
    {0x40004C00, "UART4", {Domain::apb1, 19}, 52},
    {0x40005000, "UART5", {Domain::apb1, 20}, 53},
}};

constexpr std::array<Instance, 8> kTimerInstances{{
    {0x40012C00, "TIM1", {Domain::apb2, 11}, 25},
    {0x40000000, "TIM2", {Domain::apb1, 0}, 28},
    {0x40000400, "TIM3", {Domain::apb1, 1}, 29},
    {0x40000800, "TIM4", {Domain::apb1, 2}, 30},
    {0x40000C00, "TIM5", {Domain::apb1, 3}, 50},
    {0x40001000, "TIM6", {Domain::apb1, 4}, 54},
    {0x40001400, "TIM7", {Domain::apb1, 5}, 55},
    {0x40013400, "TIM8", {Domain::apb2, 13}, 44},
}};

/// Flags that start-up code waits for, in blocks that are not modelled. Each reads as "done" (RM0008).
struct DoneFlags {
  std::uint32_t address;
  std::uint32_t set;
  std::uint32_t clear;
};

constexpr std::array<DoneFlags, 10> kDoneFlags{{
    {0x40012400, 0x02, 0},  // ADCx_SR: EOC.
    {0x40012800, 0x02, 0},
    {0x40013C00, 0x02, 0},
    {0x40012408, 0, 0x40000C},  // ADCx_CR2: SWSTART, RSTCAL and CAL.
    {0x40012808, 0, 0x40000C},
    {0x40013C08, 0, 0x40000C},
    {0x40013008, 0x03, 0},  // SPIx_SR: TXE and RXNE.
    {0x40003808, 0x03, 0},
    {0x40003C08, 0x03, 0},
    {0x40002804, 0x28, 0},  // RTC_CRL: RTOFF and RSF.
}};

std::uint32_t with_done_flags(std::uint32_t address, std::uint32_t word) {
  for (const DoneFlags& flags : kDoneFlags) {
    if (flags.address == address) return (word | flags.set) & ~flags.clear;
  }
  return word;
}

/// A wild pointer must not bury the report.
constexpr std::size_t kMostNotes = 40;

}  // namespace

Peripherals::Peripherals(System& system, Rcc::Cause cause) : system_(system), rcc_(system, cause) {
  map_ = {{0xE0001000, 0x1000, &cycle_counter_},
          {0xE000E000, 0x1000, &nvic_},
          {0x40021000, 0x400, &rcc_},
          {0x40022000, 0x400, &flash_},
          {0xA0000000, 0x1000, &fsmc_}};
  map_.push_back({0x40010000, 0x400, &afio_, "AFIO", Gate{Domain::apb2, 0}});
  for (unsigned port = 0; port < kPorts; ++port) {
    add<Gpio>(0x40010800 + 0x400 * port, std::string("GPIO") + static_cast<char>('A' + port), {Domain::apb2, 2 + port},
              afio_, port);
  }
  Gpio& port_b = static_cast<Gpio&>(*owned_[1]);
  add<I2c>(0x40005400, "I2C1", {Domain::apb1, 21}, rcc_, nvic_, afio_, port_b, I2c::Wiring{31, 6, 1U << 1});
  add<I2c>(0x40005800, "I2C2", {Domain::apb1, 22}, rcc_, nvic_, afio_, port_b, I2c::Wiring{33, 10, 0});
  for (const Instance& usart : kUsartInstances) {
    add<Usart>(usart.start, usart.name, usart.gate, rcc_, nvic_, usart.gate.domain, usart.irq);
  }
  for (const Instance& timer : kTimerInstances) {
    add<Timer>(timer.start, timer.name, timer.gate, rcc_, nvic_, timer.gate.domain, timer.irq);
  }
}

const Peripherals::Mapping* Peripherals::find(std::uint32_t address) const {
  for (const Mapping& mapping : map_) {
    if (address - mapping.start < mapping.size) return &mapping;
  }
  return nullptr;
}

std::uint32_t& Peripherals::unmodelled(std::uint32_t address) {
  const auto [entry, is_new] = unmodelled_.emplace(address, 0);
  if (!is_new) return entry->second;
  if (unmodelled_.size() > kMostNotes) {
    system_.not_modelled("more", "more registers that are not modelled were used than are listed here");
  } else if (const std::optional<std::string> name = register_name(address)) {
    const bool has_flags = with_done_flags(address, 0) != 0 || with_done_flags(address, ~0U) != ~0U;
    system_.not_modelled(
        *name, *name + " (" + hex(address, 8) + ") is not modelled: " +
                   (has_flags ? "its flags always say that the work is done" : "it only keeps what is written to it"));
  } else {
    system_.not_modelled(hex(address, 8),
                         "the STM32F103 has no register at " + hex(address, 8) + "; is the firmware for another MCU?");
  }
  return entry->second;
}

std::uint32_t Peripherals::read(std::uint32_t address) {
  const Mapping* mapping = find(address);
  const bool works = mapping != nullptr && is_clocked(*mapping);
  const std::optional<std::uint32_t> word = works ? mapping->peripheral->read(address - mapping->start) : std::nullopt;
  progress_.read(address, !word || mapping->peripheral->stands_still(), system_.cycle);
  if (mapping == nullptr) return with_done_flags(address, unmodelled(address));
  return word ? *word : works ? unmodelled(address) : 0;
}

void Peripherals::write(std::uint32_t address, Store store) {
  progress_.wrote();
  const Mapping* mapping = find(address);
  if (mapping != nullptr && !is_clocked(*mapping)) {
    return system_.warn("a write to " + mapping->name + " was lost, since its clock is off in RCC_APB" +
                        (mapping->gate->domain == Domain::apb1 ? "1" : "2") + "ENR");
  }
  if (mapping != nullptr && is_in_reset(*mapping))
    return system_.warn("a write to " + mapping->name + " was lost, since RCC holds it in reset");
  if (mapping != nullptr && mapping->peripheral->write(address - mapping->start, store)) {
    if (mapping->peripheral == &rcc_) apply_resets();
    return;
  }
  std::uint32_t& word = unmodelled(address);
  word = store.over(word);
}

void Peripherals::apply_resets() {
  for (const Mapping& mapping : map_) {
    if (is_in_reset(mapping)) mapping.peripheral->reset();
  }
}

std::string Peripherals::why_waiting() const {
  const std::uint32_t address = progress_.polled_in_vain(system_.cycle);
  if (address == 0) return "";
  const Mapping* mapping = find(address);
  const char* reason = unmodelled_.count(address) > 0                ? "that register is not modelled"
                       : mapping != nullptr && !is_clocked(*mapping) ? "that peripheral's clock is off"
                                                                     : "that peripheral is not running";
  return "the firmware waits for a flag in " + register_name(address).value_or(hex(address, 8)) +
         " that will not come: " + reason;
}

Cycle Peripherals::update() {
  Cycle next = kNoEvent;
  for (const Mapping& mapping : map_) next = std::min(next, mapping.peripheral->update());
  return next;
}

}  // namespace lcdvp::cortex_m
