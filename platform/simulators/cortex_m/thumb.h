// What the time estimate needs to know of a Thumb-2 instruction.
#pragma once

#include <cstdint>

namespace lcdvp::cortex_m {

struct alignas(4) Instruction {
  enum class Kind : std::uint8_t {
    plain,
    call,
    jump,          ///< To a fixed address. Those after this one need more than their cycles.
    literal_load,  ///< Reads flash, and so waits for it.
    floating,      ///< For the FPU.
    if_then,
    may_unmask,  ///< CPS or MSR.
    sleep,       ///< WFI.
    wait,        ///< WFE.
    send_event,
    yield,
    spin,  ///< A branch to itself.
  };

  std::uint8_t size = 0;    ///< In bytes.
  std::uint8_t cycles = 0;  ///< Without the refill of the pipeline after a branch.
  Kind kind = Kind::plain;
};

constexpr unsigned size_of(unsigned first_halfword) { return first_halfword >= 0xE800 ? 4 : 2; }

Instruction classify(unsigned first, unsigned second);

/// What the flash's wait states add to a taken branch.
constexpr unsigned fetch_cycles(unsigned wait_states) { return wait_states + (wait_states >= 2 ? 1 : 0); }

}  // namespace lcdvp::cortex_m
