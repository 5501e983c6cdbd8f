// The arithmetic, with the flags of the instruction set manual.
#pragma once

#include <cstdint>

namespace lcdvp::avr {

using Byte = std::uint8_t;

/// The bits of SREG.
enum Flag : std::uint8_t { kC, kZ, kN, kV, kS, kH, kT, kI };

/// It keeps one flag a byte.
struct Alu {
  Byte* flags;

  [[nodiscard]] unsigned carry() const { return flags[kC]; }

  [[nodiscard]] Byte packed() const {
    unsigned bits = 0;
    for (unsigned flag = 0; flag <= kI; ++flag) bits |= flags[flag] << flag;
    return bits;
  }

  /// All but I, whose change takes effect late.
  void unpack(unsigned bits) const {
    for (unsigned flag = 0; flag < kI; ++flag) flags[flag] = bits >> flag & 1;
  }

  void sign(unsigned negative, unsigned overflow) const {
    flags[kN] = negative;
    flags[kV] = overflow;
    flags[kS] = negative ^ overflow;
  }

  Byte result(Byte value, bool overflow = false) const {
    flags[kZ] = value == 0;
    sign(value >> 7, overflow);
    return value;
  }

  Byte add(unsigned a, unsigned b, unsigned carry_in) const {
    const unsigned sum = a + b + carry_in;
    flags[kC] = sum >> 8;
    flags[kH] = (a ^ b ^ sum) >> 4 & 1;
    return result(sum, ((a ^ sum) & (b ^ sum) & 0x80) != 0);
  }

  Byte subtract(unsigned a, unsigned b, unsigned borrow = 0) const {
    const unsigned difference = a - b - borrow;
    flags[kC] = difference >> 8 & 1;
    flags[kH] = (a ^ b ^ difference) >> 4 & 1;
    return result(difference, ((a ^ b) & (a ^ difference) & 0x80) != 0);
  }

  /// Z then tells of all the bytes so far.
  Byte subtract_on(unsigned a, unsigned b) const {
    const Byte was_zero = flags[kZ];
    const Byte difference = subtract(a, b, carry());
    flags[kZ] &= was_zero;
    return difference;
  }

  Byte shift_right(unsigned value, unsigned top) const {
    flags[kC] = value & 1;
    return result(top << 7 | value >> 1, top != (value & 1));
  }

  unsigned add_word(unsigned before, int amount) const {
    const unsigned after = (before + amount) & 0xFFFF;
    const unsigned turned_negative = (~before & after) >> 15;
    const unsigned turned_positive = (before & ~after) >> 15;
    flags[kC] = amount < 0 ? turned_negative : turned_positive;
    flags[kZ] = after == 0;
    sign(after >> 15, amount < 0 ? turned_positive : turned_negative);
    return after;
  }
  /// For the FMULs, the product is shifted left after it has given the carry.
  unsigned multiply(int a, int b, bool fractional) const {
    const unsigned product = static_cast<unsigned>(a * b) & 0xFFFF;
    const unsigned value = (fractional ? product << 1 : product) & 0xFFFF;
    flags[kC] = product >> 15;
    flags[kZ] = value == 0;
    return value;
  }
};

}  // namespace lcdvp::avr
