// What the time estimate needs to know of a Thumb-2 instruction.
#pragma once

#include <cstdint>

namespace lcdvp::cortex_m {

struct Instruction {
  enum class Kind : std::uint8_t {
    plain,
    literal_load,  ///< Reads flash, and so waits for it.
    call,
    if_then,
    may_unmask,  ///< CPS or MSR.
    sleep,       ///< WFI.
    hint,        ///< WFE or YIELD, which may end at once.
    spin,        ///< A branch to itself.
  };

  std::uint8_t size = 0;    ///< In bytes.
  std::uint8_t cycles = 0;  ///< Without the refill of the pipeline after a branch.
  Kind kind = Kind::plain;
};

constexpr unsigned size_of(unsigned first_halfword) { return first_halfword >= 0xE800 ? 4 : 2; }

Instruction classify(unsigned first, unsigned second);

/// The cycles that a taken branch adds.
constexpr unsigned refill_cycles(unsigned wait_states) { return 1 + 3 * wait_states / 2; }

}  // namespace lcdvp::cortex_m
