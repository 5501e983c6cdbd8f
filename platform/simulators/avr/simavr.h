// simavr's headers, and the means to find and wrap its peripherals.
#pragma once

#include <avr_adc.h>
#include <avr_eeprom.h>
#include <avr_extint.h>
#include <avr_ioport.h>
#include <avr_twi.h>
#include <avr_uart.h>
#include <avr_watchdog.h>
#include <sim_avr.h>
#include <sim_core.h>

#include <cstdint>
#include <cstring>
#include <deque>
#include <functional>
#include <utility>
#include <vector>

namespace lcdvp::avr {

/// Each of simavr's peripherals starts with its avr_io_t.
template <class Peripheral>
std::vector<Peripheral*> find_peripherals(avr_t* avr, const char* kind) {
  std::vector<Peripheral*> found;
  for (avr_io_t* io = avr->io_port; io != nullptr; io = io->next) {
    if (std::strcmp(io->kind, kind) == 0) found.insert(found.begin(), reinterpret_cast<Peripheral*>(io));
  }
  return found;
}

inline unsigned word_at(const avr_t* avr, avr_flashaddr_t address) {
  return avr->flash[address] | avr->flash[address + 1] << 8;
}

inline bool is_sbi_or_cbi(unsigned opcode) { return (opcode & 0xFD00) == 0x9800; }
inline std::uint8_t bit_of(unsigned opcode) { return 1U << (opcode & 7); }

inline avr_cycle_count_t next_timer(const avr_t* avr) {
  const avr_cycle_timer_slot_t* first = avr->cycle_timers.timer;
  return first != nullptr ? first->when : ~avr_cycle_count_t{0};
}

/// Puts handlers in front of simavr's own. simavr allows one reader a register, so they cannot simply be added.
class Hooks {
 public:
  /// The handler that was there before.
  struct Write {
    avr_t* avr;
    avr_io_addr_t address;
    avr_io_write_t function;
    void* parameter;

    void operator()(std::uint8_t value) const {
      if (function != nullptr) return function(avr, address, value, parameter);
      avr->data[address] = value;
    }
  };
  using Writer = std::function<void(std::uint8_t value, const Write& original)>;
  using Reader = std::function<std::uint8_t()>;

  explicit Hooks(avr_t* avr) : avr_(avr) {}

  static Write writer_of(avr_t* avr, avr_io_addr_t address) {
    const auto& slot = avr->io[AVR_DATA_TO_IO(address)].w;
    return {avr, address, slot.c, slot.param};
  }

  void on_write(avr_io_addr_t address, Writer writer) {
    if (address == 0) return;
    auto& slot = avr_->io[AVR_DATA_TO_IO(address)].w;
    slot.param = &writers_.emplace_back(std::move(writer), writer_of(avr_, address));
    slot.c = [](avr_t*, avr_io_addr_t, std::uint8_t value, void* hook) {
      const auto& [handler, original] = *static_cast<std::pair<Writer, Write>*>(hook);
      handler(value, original);
    };
  }

  void on_read(avr_io_addr_t address, Reader reader) {
    auto& slot = avr_->io[AVR_DATA_TO_IO(address)].r;
    slot.param = &readers_.emplace_back(std::move(reader));
    slot.c = [](avr_t*, avr_io_addr_t, void* hook) { return (*static_cast<Reader*>(hook))(); };
  }

 private:
  avr_t* avr_;
  std::deque<std::pair<Writer, Write>> writers_;
  std::deque<Reader> readers_;
};

}  // namespace lcdvp::avr
