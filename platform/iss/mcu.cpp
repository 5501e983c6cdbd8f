#include "iss/mcu.h"

#include <algorithm>
#include <utility>

#include "iss/iss_module.h"
#include "iss/symbolizer.h"
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

constexpr Time kAvrStartup = 65ms;  // With the factory's fuses.
constexpr std::uint32_t kLargestMemory = 16 << 20;
constexpr Frequency kUsualCrystal{8e6};

const char* name_of(Family family) { return family == Family::avr ? "AVR" : "STM32"; }

/// Throws an Error if --mcu and the file disagree.
Family checked_family(const Firmware& firmware, const RunSpec& spec) {
  const Family family = family_of(firmware, spec.mcu.name);
  if (firmware.family.value_or(family) != family) {
    throw Error("{} is firmware for an {}, and '{}' is not one", spec.source, name_of(*firmware.family),
                excerpt(spec.mcu.name));
  }
  if (spec.fsmc_line && family != Family::stm32)
    throw Error("--fsmc needs an STM32, and {} is for an AVR", spec.source);
  return family;
}

Mcu& mcu_of(void* context) { return *static_cast<Mcu*>(context); }

}  // namespace

Mcu::Mcu(const sc_core::sc_module_name& name, const RunSpec& spec, const std::string& iss_folder)
    : Mcu(name, spec, at_line(spec.source_line, [&] { return load_firmware(spec.source); }), iss_folder) {}

Mcu::Mcu(const sc_core::sc_module_name& name, const RunSpec& spec, const Firmware& firmware,
         const std::string& iss_folder)
    : sc_module(name),
      spec_(spec.mcu),
      family_(checked_family(firmware, spec)),
      startup_(spec.mcu.startup.value_or(family_ == Family::avr ? kAvrStartup : Time{})),
      api_(load_iss(lower(name_of(family_)), iss_folder)),
      iss_(nullptr, api_.destroy),
      is_elf_(firmware.is_elf) {
  at_line(spec_.name.empty() ? spec.source_line : spec_.name_line, [&] { choose_mcu(firmware, spec); });
  if (family_ == Family::stm32 && !spec_.clock_given) spec_.clock = kUsualCrystal;

  lcdvp_iss_config config{};
  config.mcu = spec_.name.c_str();
  config.clock_hz = static_cast<std::uint32_t>(std::llround(spec_.clock.hertz));
  config.supply_mv = static_cast<std::uint32_t>(std::lround(spec.vdd().volts * 1000));
  config.startup_ps = startup_.count();
  config.trace_calls = spec_.trace_calls ? 1 : 0;
  std::vector<lcdvp_function> functions;
  if (spec_.trace_calls && is_elf_) functions = Symbolizer(spec.source).functions();
  config.functions = functions.data();
  config.function_count = functions.size();
  const lcdvp_iss_host host = callbacks();
  iss_.reset(api_.create(&config, &host));
  if (!iss_) throw Error("the simulator cannot make an {}", spec_.name);
  api_.describe(iss_.get(), &info_);
  load(firmware.flash, LCDVP_ISS_FLASH, spec.source);
  load(firmware.eeprom, LCDVP_ISS_EEPROM, spec.source);
  load(firmware.ram, LCDVP_ISS_RAM, spec.source);
  connect(spec);
}

lcdvp_iss_host Mcu::callbacks() {
  return {this,
          [](void* mcu, const lcdvp_stamp* stamp, unsigned port, std::uint32_t driven, std::uint32_t high) {
            mcu_of(mcu).pins_changed(*stamp, port, driven, high);
          },
          [](void* mcu, const lcdvp_stamp* stamp, unsigned port, std::uint32_t mask, std::uint32_t levels) {
            return mcu_of(mcu).pins_sampled(*stamp, port, mask, levels);
          },
          [](void* mcu, const lcdvp_stamp*, std::uint8_t byte) {
            if (mcu_of(mcu).on_uart) mcu_of(mcu).on_uart(static_cast<char>(byte));
          },
          [](void* context, const lcdvp_stamp* stamp) {
            Mcu& mcu = mcu_of(context);
            mcu.pins_ = mcu.tied_;
            for (Port& port : mcu.ports_) port.driven = port.high = 0;
            mcu.link_->reset_host(Time{stamp->time_ps}, mcu.pins_);
          },
          [](void* mcu, const lcdvp_stamp* stamp, lcdvp_bus_access* access) {
            return mcu_of(mcu).bus_accessed(*stamp, *access).count();
          },
          [](void* mcu, int is_warning, const char* text) {
            (is_warning != 0 ? mcu_of(mcu).warnings_ : mcu_of(mcu).notices_).emplace_back(text);
          }};
}

void Mcu::choose_mcu(const Firmware& firmware, const RunSpec& spec) {
  const std::vector<std::string> names = mcu_names(api_);
  // An Arm ELF names no device, and the letters after the family give only the package and the size of the flash.
  if (family_ == Family::stm32 && (spec_.name.empty() || starts_with(lower(spec_.name), names.at(0))))
    spec_.name = names[0];
  if (spec_.name.empty() && firmware.mcu.empty()) {
    throw Error("{} does not name its MCU; add --mcu, such as --mcu atmega328p ('lcdvp list mcus' shows them all)",
                spec.source);
  }
  std::string wanted = spec_.name.empty() ? firmware.mcu : lower(spec_.name);
  // An A at the end marks a later die with the same registers, and simavr knows few of those by name.
  const auto known = [&](const std::string& name) { return std::count(names.begin(), names.end(), name) > 0; };
  if (!known(wanted) && ends_with(wanted, "a") && known(wanted.substr(0, wanted.size() - 1))) wanted.pop_back();
  const bool overridden = !spec_.name.empty() && !firmware.mcu.empty() && lower(spec_.name) != firmware.mcu;
  spec_.name = names[choose(wanted, names, "MCU")];
  if (overridden) notices_.push_back(fmt::format("the firmware was built for the {}", printable(firmware.mcu)));
}

void Mcu::load(const std::vector<Firmware::Segment>& segments, lcdvp_iss_memory memory, const std::string& path) {
  const std::uint64_t size = std::array{info_.flash_size, info_.eeprom_size, info_.ram_size}.at(memory);
  const char* name = std::array{"flash", "EEPROM", "RAM"}.at(memory);
  for (const Firmware::Segment& segment : segments) {
    const std::uint64_t end = segment.address + segment.bytes.size();
    if (segment.address >= kLargestMemory) {
      throw Error("{} has bytes at 0x{:08X}, where the {} has no memory; is it for another MCU?", path, segment.address,
                  spec_.name);
    }
    if (end > size) {
      throw Error("{} is too large for the {}: it needs {} bytes of {}, and there are {}", path, spec_.name, end, name,
                  size);
    }
    api_.load(iss_.get(), memory, segment.address, reinterpret_cast<const std::uint8_t*>(segment.bytes.data()),
              segment.bytes.size());
  }
}

void Mcu::connect(const RunSpec& spec) {
  Wiring wiring = spec.wiring;
  if (spec.backpack && wiring.empty()) {
    if (info_.twi_port < 0)
      throw Error(
          "no I2C hardware is modelled on the {}; for firmware that moves the pins itself, name them, as in --wire "
          "scl=PB2,sda=PB0",
          spec_.name);
    const auto port = static_cast<unsigned>(info_.twi_port);
    wiring = {{pin::kScl, McuPin{port, info_.scl_bit}.name()}, {pin::kSda, McuPin{port, info_.sda_bit}.name()}};
  }
  pins_ = tied_ = tied_pins(wiring, spec.connector());
  for (const auto& wire : wiring) {
    const PinMask display_pin = wire.first;
    if ((tied_.driven & display_pin) != 0) continue;
    const auto line = spec.wire_lines.find(display_pin);
    at_line(line == spec.wire_lines.end() ? "" : line->second, [&] { join(pin(wire.second), display_pin); });
  }
  for (unsigned port = 0; port < ports_.size(); ++port) api_.watch_pins(iss_.get(), port, ports_[port].wired);
  const PinMask open = spec.connector().data & ~wired_pins(wiring);
  if (open != 0 && !spec.fsmc_line) notices_.push_back("not wired, and so left open: " + pin::names(open));
}

void Mcu::join(McuPin own, PinMask display_pin) {
  Port& port = ports_[own.port];
  if (port.pins[own.bit] != 0) {
    throw Error("{} is wired twice, to {} and to {}; give each its own pin", own.name(), pin::names(port.pins[own.bit]),
                pin::names(display_pin));
  }
  port.pins[own.bit] = display_pin;
  port.wired |= 1U << own.bit;
}

Host Mcu::host() const { return {false, Time{}, startup_, tied_.driven, info_.stretch}; }

std::string Mcu::description() const {
  lcdvp_iss_info now{};
  api_.describe(iss_.get(), &now);
  const char* assumed = family_ == Family::avr ? " (assumed; set --clock)" : " (an 8 MHz crystal assumed; set --clock)";
  return fmt::format("{} at {}{}, out of reset at {}{}", spec_.name,
                     to_text(Frequency{static_cast<double>(now.core_clock_hz)}), spec_.clock_given ? "" : assumed,
                     to_text(startup_), now.stretch > 1 ? ", cycles estimated" : "");
}

void Mcu::start(Link& link) {
  link_ = &link;
  link.drive(Time{}, pins_, 0);
}

std::optional<Time> Mcu::run_until(Time end) {
  lcdvp_stamp now{};
  const char* cause = api_.run_until(iss_.get(), end.count(), &now);
  if (cause == nullptr) return std::nullopt;
  crash_ = {Time{now.time_ps}, cause, now.origin};
  return crash_->at;
}

PinMask Mcu::Port::pins_of(std::uint32_t bits) const {
  PinMask mask = 0;
  for (bits &= wired; bits != 0; bits &= bits - 1) mask |= pins[__builtin_ctz(bits)];
  return mask;
}

void Mcu::pins_changed(const lcdvp_stamp& stamp, unsigned number, std::uint32_t driven, std::uint32_t high) {
  Port& port = ports_[number];
  pins_.driven ^= port.pins_of(std::exchange(port.driven, driven) ^ driven);
  pins_.high ^= port.pins_of(std::exchange(port.high, high) ^ high);
  link_->drive(Time{stamp.time_ps}, pins_, stamp.origin);
}

std::uint32_t Mcu::pins_sampled(const lcdvp_stamp& stamp, unsigned number, std::uint32_t mask, std::uint32_t levels) {
  const Port& port = ports_[number];
  const Pins display = link_->sample(Time{stamp.time_ps}, port.pins_of(mask), stamp.origin);
  const PinMask decided = display.driven | display.high | display.unknown;
  const PinMask high = display.high & ~display.unknown;  // In a fight, an output sinks more than the other sources.
  for (std::uint32_t bits = mask & port.wired; bits != 0; bits &= bits - 1) {
    const int bit = __builtin_ctz(bits);
    if ((decided & port.pins[bit]) != 0)
      levels = (levels & ~(1U << bit)) | ((high & port.pins[bit]) != 0 ? 1U << bit : 0);
  }
  return levels;
}

Time Mcu::bus_accessed(const lcdvp_stamp& stamp, lcdvp_bus_access& access) {
  const Time at{stamp.time_ps};
  const std::optional<Time> done = on_bus_access ? on_bus_access(at, access, stamp.origin) : std::nullopt;
  if (!done && !std::exchange(missed_on_bus_, true)) {
    warnings_.push_back(
        fmt::format("nothing answers on the FSMC with the address lines at 0x{:07X}{}", access.address,
                    on_bus_access ? "" : "; if the display is there, name the line of RS, as in --fsmc A16"));
  }
  return done.value_or(at);
}

McuPin Mcu::pin(const std::string& name) const { return parse_mcu_pin(name, spec_.name, info_); }

McuPin Mcu::input_pin(const std::string& name) const {
  const McuPin own = pin(name);
  const PinMask wired = ports_[own.port].pins[own.bit];
  if (wired != 0) throw Error("{} is wired to the display's {}", own.name(), pin::names(wired));
  return own;
}

void Mcu::require_analog(unsigned channel) const {
  if (channel >= info_.analog_channels) throw Error("the {} has no ADC channel {}", spec_.name, channel);
}

void Mcu::require_uart() const {
  if (info_.uarts == 0) throw Error("the {} has no UART", spec_.name);
}

void Mcu::set_input(McuPin pin, std::optional<bool> level) {
  api_.set_input(iss_.get(), pin.port, pin.bit, level ? static_cast<int>(*level) : -1);
}

void Mcu::set_analog(unsigned channel, Voltage voltage) {
  api_.set_analog(iss_.get(), channel, static_cast<std::uint32_t>(std::lround(voltage.volts * 1000)));
}

void Mcu::send(std::string_view bytes) {
  for (const char byte : bytes) api_.uart_receive(iss_.get(), static_cast<std::uint8_t>(byte));
}

std::vector<std::uint32_t> Mcu::call_chain(Origin origin) const {
  std::vector<std::uint32_t> addresses(32);
  addresses.resize(api_.call_chain(iss_.get(), origin, addresses.data(), addresses.size()));
  return addresses;
}

}  // namespace lcdvp
