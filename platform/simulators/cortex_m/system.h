// What the parts of the STM32 share, and a reset leaves alone: time, the host, and the world outside the pins.
#pragma once

#include <array>
#include <deque>
#include <set>
#include <string>
#include <vector>

#include "simulators/call_stack.h"

namespace lcdvp::cortex_m {

using Cycle = std::uint64_t;
constexpr Cycle kNoEvent = ~Cycle{0};

constexpr std::uint32_t kFlashStart = 0x08000000;
constexpr std::uint32_t kFlashSize = 1024 << 10;
constexpr std::uint32_t kRamStart = 0x20000000;
constexpr std::uint32_t kRamSize = 96 << 10;
constexpr unsigned kPorts = 7;

class System {
 public:
  struct PortWiring {
    lcdvp_port_use use{};
    std::uint32_t pulsed = 0;
    std::uint32_t held = 0;  ///< By the outside.
    std::uint32_t held_high = 0;
  };

  System(const lcdvp_iss_config& config, const lcdvp_iss_callbacks& callbacks);

  [[nodiscard]] std::int64_t time_ps() const;

  /// The first cycle that starts at or after this time, if the clock stays as it is.
  [[nodiscard]] Cycle cycle_at(std::int64_t time_ps) const;

  [[nodiscard]] std::uint32_t clock_hz() const { return clock_hz_; }
  void set_clock(std::uint32_t hertz);

  /// Lets time pass without cycles, as in reset.
  void pause(std::int64_t duration_ps) { epoch_ps_ += duration_ps; }

  lcdvp_stamp stamp() { return {cycle, time_ps(), calls.origin(pc, handlers)}; }

  /// Stops the processor after this instruction, so that events and interrupts are looked at again.
  void reschedule() { deadline = 0; }

  void note(lcdvp_note kind, const std::string& subject, const std::string& text);
  /// The same, unless this text has been told already.
  void note_once(lcdvp_note kind, const std::string& subject, const std::string& text);
  void not_modelled(const std::string& subject, const std::string& text) {
    note_once(LCDVP_NOT_MODELLED, subject, text);
  }
  void warn(const std::string& text) { note_once(LCDVP_WARNING, "", text); }
  void crash(const std::string& cause);
  [[nodiscard]] const std::string& crash_cause() const { return crash_; }
  [[nodiscard]] const lcdvp_stamp& crash_stamp() const { return crashed_at_; }

  Cycle cycle = 0;  ///< Of HCLK.
  Cycle deadline = 0;
  std::uint32_t pc = kFlashStart;  ///< Of the instruction that is running.
  unsigned wait_states = 0;        ///< Of the flash.
  CallStack calls;                 ///< A frame's mark is its return address.
  std::uint8_t handlers = 0;       ///< The active exceptions.

  lcdvp_iss_callbacks host;
  std::uint32_t given_clock_hz;
  std::array<PortWiring, kPorts> ports;
  std::deque<std::uint8_t> uart_input;
  bool used_i2c = false;  ///< On pins that nothing is wired to.

 private:
  std::uint32_t clock_hz_;
  Cycle epoch_cycle_ = 0;
  std::int64_t epoch_ps_;
  std::set<std::string> told_;
  std::string crash_;
  lcdvp_stamp crashed_at_{};
};

/// A store of one, two or four bytes, or of one bit through a bit-band alias, as a part of its word.
struct Store {
  std::uint32_t bits;  ///< 0 outside `mask`.
  std::uint32_t mask;

  [[nodiscard]] std::uint32_t over(std::uint32_t old) const { return (old & ~mask) | bits; }
};

}  // namespace lcdvp::cortex_m
