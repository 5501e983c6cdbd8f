#include "simulators/avr/decoder.h"

#include <array>

namespace lcdvp::avr {
namespace {

struct Pattern {
  std::uint16_t mask;
  std::uint16_t bits;
  Op op;
};

constexpr std::array<Pattern, 11> kTwoRegisters{{
    {0xFC00, 0x2C00, Op::mov},
    {0xFC00, 0x0C00, Op::add},
    {0xFC00, 0x1C00, Op::adc},
    {0xFC00, 0x1800, Op::sub},
    {0xFC00, 0x0800, Op::sbc},
    {0xFC00, 0x1400, Op::cp},
    {0xFC00, 0x0400, Op::cpc},
    {0xFC00, 0x2000, Op::and_},
    {0xFC00, 0x2800, Op::or_},
    {0xFC00, 0x2400, Op::eor},
    {0xFC00, 0x1000, Op::cpse},
}};

constexpr std::array<Pattern, 6> kImmediate{{
    {0xF000, 0xE000, Op::ldi},
    {0xF000, 0x5000, Op::subi},
    {0xF000, 0x4000, Op::sbci},
    {0xF000, 0x3000, Op::cpi},
    {0xF000, 0x7000, Op::andi},
    {0xF000, 0x6000, Op::ori},
}};

constexpr std::array<Pattern, 14> kOneRegister{{
    {0xFE0F, 0xB60F, Op::in_sreg},
    {0xFE0F, 0xBE0F, Op::out_sreg},
    {0xFFFF, 0x94F8, Op::cli},
    {0xFE0F, 0x9403, Op::inc},
    {0xFE0F, 0x940A, Op::dec},
    {0xFE0F, 0x9400, Op::com},
    {0xFE0F, 0x9402, Op::swap},
    {0xFE0F, 0x9406, Op::lsr},
    {0xFE0F, 0x9407, Op::ror},
    {0xFE0F, 0x920F, Op::push},
    {0xFE0F, 0x900F, Op::pop},
    {0xFE0F, 0x9004, Op::lpm},
    {0xFFFF, 0x0000, Op::nop},
    {0xFFFF, 0x9508, Op::ret},
}};

constexpr Decoded kOther{Op::other};

template <std::size_t kCount>
Op match(const std::array<Pattern, kCount>& patterns, unsigned opcode) {
  for (const Pattern& pattern : patterns) {
    if ((opcode & pattern.mask) == pattern.bits) return pattern.op;
  }
  return Op::other;
}

Decoded make(Op op, unsigned a, unsigned b) {
  return {op, static_cast<std::uint8_t>(a), static_cast<std::uint16_t>(b)};
}

Decoded decode_arithmetic(unsigned opcode) {
  const unsigned d = opcode >> 4 & 31;
  if (const Op op = match(kTwoRegisters, opcode); op != Op::other)
    return make(op, d, (opcode & 15) | (opcode >> 5 & 16));
  if (const Op op = match(kImmediate, opcode); op != Op::other)
    return make(op, d | 16, (opcode & 15) | (opcode >> 4 & 0xF0));
  if ((opcode & 0xFF00) == 0x0100) return make(Op::movw, 2 * (d & 15), 2 * (opcode & 15));
  if ((opcode & 0xFE00) == 0x9600) {
    return make((opcode & 0x100) != 0 ? Op::sbiw : Op::adiw, 24 + 2 * (d & 3), (opcode & 15) | (opcode >> 2 & 0x30));
  }
  if ((opcode & 0xFC08) == 0xFC00) return make((opcode & 0x200) != 0 ? Op::sbrs : Op::sbrc, d, 1U << (opcode & 7));
  return make(match(kOneRegister, opcode), d, 0);
}

Decoded decode_access(const avr_t* avr, unsigned opcode, unsigned next) {
  const unsigned d = opcode >> 4 & 31;
  const bool stores = (opcode & 0x200) != 0;
  if ((opcode & 0xD000) == 0x8000) {
    const unsigned displacement = (opcode & 7) | (opcode >> 7 & 0x18) | (opcode >> 8 & 0x20);
    return make(stores ? Op::std : Op::ldd, d, displacement << 8 | ((opcode & 8) != 0 ? R_YL : R_ZL));
  }
  if ((opcode & 0xFC00) != 0x9000) return kOther;
  const unsigned mode = opcode & 15;
  if (mode == 0) return next > avr->ioend && next <= avr->ramend ? make(stores ? Op::sts : Op::lds, d, next) : kOther;
  if (mode == 12) return make(stores ? Op::std : Op::ldd, d, R_XL);
  const unsigned pointer = mode == 13 ? R_XL : mode == 9 ? R_YL : mode == 1 ? R_ZL : 0;
  // With the pointer as the operand too, the result is undefined.
  if (pointer == 0 || d / 2 == pointer / 2) return kOther;
  return make(stores ? Op::st_increment : Op::ld_increment, d, pointer);
}

Decoded decode_io(const avr_t* avr, unsigned opcode) {
  Decoded decoded = kOther;
  if ((opcode & 0xF000) == 0xB000) {
    const unsigned address = AVR_IO_TO_DATA((opcode & 15) | (opcode >> 5 & 0x30));
    decoded = make((opcode & 0x800) != 0 ? Op::out : Op::in, opcode >> 4 & 31, address);
  } else if ((opcode & 0xFC00) == 0x9800) {
    constexpr std::array<Op, 4> kOps{Op::cbi, Op::sbic, Op::sbi, Op::sbis};
    decoded = make(kOps[opcode >> 8 & 3], 1U << (opcode & 7), AVR_IO_TO_DATA(opcode >> 3 & 31));
  }
  const bool has_listeners = decoded.op != Op::other && avr->io[AVR_DATA_TO_IO(decoded.b)].irq != nullptr;
  return has_listeners ? kOther : decoded;
}

Decoded arithmetic_at(const avr_t* avr, std::uint32_t word) { return decode_arithmetic(word_at(avr, 2 * word)); }

/// The size in bytes of the counter that these instructions decrement, or 0 if they do anything else.
unsigned counter_size(const avr_t* avr, std::uint32_t head, unsigned length) {
  const Decoded first = arithmetic_at(avr, head);
  if (length == 1 && first.op == Op::dec) return 1;
  if (length == 1 && first.op == Op::sbiw && first.b == 1) return 2;
  if (length == 0 || length > 4 || first.op != Op::subi || first.b != 1) return 0;
  std::uint32_t used = 1U << first.a;
  for (unsigned i = 1; i < length; ++i) {
    const Decoded borrow = arithmetic_at(avr, head + i);
    if (borrow.op != Op::sbci || borrow.b != 0 || (used >> borrow.a & 1) != 0) return 0;
    used |= 1U << borrow.a;
  }
  return length;
}

Decoded decode_jump(const avr_t* avr, std::uint32_t word, unsigned opcode, unsigned next) {
  const auto in_flash = [avr](std::uint32_t target) { return target <= avr->flashend / 2; };
  if ((opcode & 0xFE0C) == 0x940C) {
    const unsigned upper = (opcode >> 3 & 0x3E) | (opcode & 1);
    return in_flash(upper << 16 | next) ? make((opcode & 2) != 0 ? Op::call : Op::jmp, upper, next) : kOther;
  }
  if ((opcode & 0xE000) == 0xC000) {
    const int distance = static_cast<int>((opcode & 0xFFF) ^ 0x800) - 0x800;
    const Op op = (opcode & 0x1000) != 0 ? Op::rcall : distance == -1 ? Op::spin : Op::rjmp;
    return in_flash(word + 1 + distance) ? make(op, 0, distance) : kOther;
  }
  const int distance = static_cast<int>((opcode >> 3 & 0x7F) ^ 0x40) - 0x40;
  if ((opcode & 0xF800) != 0xF000 || !in_flash(word + 1 + distance)) return kOther;
  const Decoded branch = make((opcode & 0x400) != 0 ? Op::brbc : Op::brbs, opcode & 7, distance);
  if (branch.op != Op::brbc || branch.a != S_Z || distance >= 0) return branch;
  const unsigned size = counter_size(avr, word + 1 + distance, -distance - 1);
  return size != 0 ? make(Op::delay_loop, size, distance) : branch;
}

}  // namespace

Decoded decode(const avr_t* avr, std::uint32_t word) {
  if (word > avr->flashend / 2) return kOther;
  const unsigned opcode = word_at(avr, 2 * word);
  const unsigned next = word_at(avr, 2 * word + 2);
  Decoded decoded = decode_arithmetic(opcode);
  if (decoded.op == Op::other) decoded = decode_access(avr, opcode, next);
  if (decoded.op == Op::other) decoded = decode_io(avr, opcode);
  return decoded.op == Op::other ? decode_jump(avr, word, opcode, next) : decoded;
}

unsigned words_of(unsigned opcode) { return (opcode & 0xFC0F) == 0x9000 || (opcode & 0xFE0C) == 0x940C ? 2 : 1; }

unsigned counter_register(const avr_t* avr, std::uint32_t head, unsigned byte) {
  const unsigned first = word_at(avr, 2 * head);
  if ((first & 0xFF00) == 0x9700) return 24 + (first >> 3 & 6) + byte;  // SBIW
  if ((first & 0xFE0F) == 0x940A) return first >> 4 & 31;               // DEC
  return 16 + (word_at(avr, 2 * (head + byte)) >> 4 & 15);
}

}  // namespace lcdvp::avr
