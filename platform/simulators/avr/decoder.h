// Decodes the instructions that the fast path runs itself. All others are `other`, and simavr runs them.
#pragma once

#include "simulators/avr/simavr.h"

namespace lcdvp::avr {

// clang-format off
/// Named as in the instruction set manual. Operands are in `Decoded::a` and `Decoded::b`.
enum class Op : std::uint8_t {
  undecoded,
  other,
  nop, cli,
  // Rd, Rr
  mov, movw, add, adc, sub, sbc, cp, cpc, and_, or_, eor, cpse,
  // Rd, K
  ldi, subi, sbci, cpi, andi, ori, adiw, sbiw,
  // Rd
  inc, dec, com, swap, lsr, ror, push, pop, lpm, in_sreg, out_sreg,
  // Rd, a mask
  sbrc, sbrs,
  // Rd, an address
  lds, sts, in, out,
  // A mask, an address
  sbi, cbi, sbic, sbis,
  // Rd, and in `b` the pointer's low register, with the displacement in the upper byte
  ldd, std, ld_increment, st_increment,
  // A flag, and the distance in words
  brbs, brbc,
  // The distance in words, or for jmp and call the target, with its upper bits in `a`
  rjmp, rcall, jmp, call, ret,
  // A BRNE that closes a counted delay loop: the counter's size in bytes, and the distance in words
  delay_loop,
  // A jump to itself
  spin,
};
// clang-format on

struct Decoded {
  Op op = Op::undecoded;
  std::uint8_t a = 0;
  std::uint16_t b = 0;
};

/// `word` counts from the start of flash. A jump that leaves the flash is `other`.
Decoded decode(const avr_t* avr, std::uint32_t word);

/// 1 or 2.
unsigned words_of(unsigned opcode);

/// The register of one byte of a delay loop's counter, from the least significant. The loop starts at `head`.
unsigned counter_register(const avr_t* avr, std::uint32_t head, unsigned byte);

}  // namespace lcdvp::avr
