#include "simulators/avr/fast_path.h"

#include <algorithm>
#include <array>

namespace lcdvp::avr {
namespace {

using Byte = std::uint8_t;

/// The arithmetic, with the flags of the instruction set manual. simavr keeps one flag a byte.
struct Alu {
  Byte* flags;

  [[nodiscard]] unsigned carry() const { return flags[S_C]; }

  [[nodiscard]] Byte packed() const {
    unsigned bits = 0;
    for (unsigned flag = 0; flag <= S_I; ++flag) bits |= flags[flag] << flag;
    return bits;
  }

  /// All but I, whose change takes effect late.
  void unpack(unsigned bits) const {
    for (unsigned flag = 0; flag < S_I; ++flag) flags[flag] = bits >> flag & 1;
  }

  void sign(unsigned negative, unsigned overflow) const {
    flags[S_N] = negative;
    flags[S_V] = overflow;
    flags[S_S] = negative ^ overflow;
  }

  Byte result(Byte value, bool overflow = false) const {
    flags[S_Z] = value == 0;
    sign(value >> 7, overflow);
    return value;
  }

  Byte add(unsigned a, unsigned b, unsigned carry_in) const {
    const unsigned sum = a + b + carry_in;
    flags[S_C] = sum >> 8;
    flags[S_H] = (a ^ b ^ sum) >> 4 & 1;
    return result(sum, ((a ^ sum) & (b ^ sum) & 0x80) != 0);
  }

  Byte subtract(unsigned a, unsigned b, unsigned borrow = 0) const {
    const unsigned difference = a - b - borrow;
    flags[S_C] = difference >> 8 & 1;
    flags[S_H] = (a ^ b ^ difference) >> 4 & 1;
    return result(difference, ((a ^ b) & (a ^ difference) & 0x80) != 0);
  }

  /// Z then tells of all the bytes so far.
  Byte subtract_on(unsigned a, unsigned b) const {
    const Byte was_zero = flags[S_Z];
    const Byte difference = subtract(a, b, carry());
    flags[S_Z] &= was_zero;
    return difference;
  }

  Byte shift_right(unsigned value, unsigned top) const {
    flags[S_C] = value & 1;
    return result(top << 7 | value >> 1, top != (value & 1));
  }

  unsigned add_word(unsigned before, int amount) const {
    const unsigned after = (before + amount) & 0xFFFF;
    const unsigned turned_negative = (~before & after) >> 15;
    const unsigned turned_positive = (before & ~after) >> 15;
    flags[S_C] = amount < 0 ? turned_negative : turned_positive;
    flags[S_Z] = after == 0;
    sign(after >> 15, amount < 0 ? turned_positive : turned_negative);
    return after;
  }
};

unsigned pair_at(const Byte* low) { return low[0] | low[1] << 8; }

void set_pair(Byte* low, unsigned value) {
  low[0] = value;
  low[1] = value >> 8;
}

int distance_of(Decoded instruction) { return static_cast<std::int16_t>(instruction.b); }

}  // namespace

FastPath::FastPath(avr_t* avr, bool leave_calls)
    : avr_(avr), leave_calls_(leave_calls), table_(avr->flashend / 2 + 4) {}

void FastPath::forget() { std::fill(table_.begin(), table_.end(), Decoded{}); }

Decoded FastPath::decode_at(std::uint32_t word) const {
  const Decoded decoded = decode(avr_, word);
  const bool is_call = decoded.op >= Op::rjmp && decoded.op <= Op::ret;
  return is_call && leave_calls_ ? Decoded{Op::other} : decoded;
}

// One whole turn is always left to run before the deadline, and it sets the flags. Returns the cycles skipped.
avr_cycle_count_t FastPath::skip_turns(std::uint32_t head, Decoded loop, avr_cycle_count_t cycles_left) {
  const unsigned turn = loop.a + 2;  // A cycle for each byte of the counter, and two for the branch.
  std::uint32_t count = 0;
  std::array<Byte*, 4> counter{};
  for (unsigned byte = 0; byte < loop.a; ++byte) {
    counter[byte] = avr_->data + counter_register(avr_, head, byte);
    count |= std::uint32_t{*counter[byte]} << 8 * byte;
  }
  const avr_cycle_count_t turns = avr_cycle_count_t{count} * turn <= cycles_left ? count : cycles_left / turn;
  if (turns < 2) return 0;
  count -= turns - 1;
  for (unsigned byte = 0; byte < loop.a; ++byte) *counter[byte] = count >> 8 * byte;
  return (turns - 1) * turn;
}

// Returns whether the next instruction is skipped.
bool FastPath::access_io(Decoded instruction) {
  const auto [op, operand, address] = instruction;
  const auto& slot = avr_->io[AVR_DATA_TO_IO(address)];
  Byte* const data = avr_->data;
  if (op != Op::out && slot.r.c != nullptr) data[address] = slot.r.c(avr_, address, slot.r.param);
  if (op == Op::sbic || op == Op::sbis) return ((data[address] & operand) != 0) == (op == Op::sbis);
  if (op == Op::in) {
    data[operand] = data[address];
  } else {
    const Byte value = op == Op::out   ? data[operand]
                       : op == Op::sbi ? data[address] | operand
                                       : data[address] & ~operand;
    Hooks::Write{avr_, address, slot.w.c, slot.w.param}(value);
  }
  return false;
}

bool FastPath::run(avr_cycle_count_t deadline) {
  // Copies, since a store of a byte could otherwise have changed any of them.
  Byte* const data = avr_->data;
  const Alu alu{avr_->sreg};
  Decoded* const table = table_.data();
  const unsigned ram_start = avr_->ioend + 1;
  const unsigned ram_size = avr_->ramend - avr_->ioend;
  const unsigned address_size = avr_->address_size;
  const std::uint32_t last_word = avr_->flashend / 2;
  avr_cycle_count_t cycle = avr_->cycle;
  std::uint32_t pc = avr_->pc / 2;
  if (pc > last_word) return false;

  const auto in_ram = [=](unsigned address) { return address - ram_start < ram_size; };
  const auto leave = [&](bool done) {
    avr_->cycle = cycle;
    avr_->pc = 2 * pc;
    return done;
  };
  // The loop adds the first word and the first cycle of each instruction.
  const auto skip_if = [&](bool condition) {
    const unsigned words = condition ? words_of(word_at(avr_, 2 * pc + 2)) : 0;
    pc += words;
    cycle += words;
  };
  const auto jump_by = [&](Decoded instruction) {
    pc += distance_of(instruction);
    ++cycle;
  };
  const auto push_return = [&](std::uint32_t word) {
    const unsigned top = pair_at(data + R_SPL);
    if (!in_ram(top) || !in_ram(top + 1 - address_size)) return false;
    for (unsigned byte = 0; byte < address_size; ++byte) data[top - byte] = word >> 8 * byte;
    set_pair(data + R_SPL, top - address_size);
    cycle += address_size;
    return true;
  };

  while (cycle < deadline) {
    const Decoded now = table[pc];
    const auto rd = [&]() -> Byte& { return data[now.a]; };
    switch (now.op) {
      case Op::undecoded: table[pc] = decode_at(pc); continue;
      case Op::other: return leave(false);
      case Op::nop: break;

      case Op::mov: rd() = data[now.b]; break;
      case Op::movw: set_pair(&rd(), pair_at(data + now.b)); break;
      case Op::ldi: rd() = now.b; break;
      case Op::add: rd() = alu.add(rd(), data[now.b], 0); break;
      case Op::adc: rd() = alu.add(rd(), data[now.b], alu.carry()); break;
      case Op::sub: rd() = alu.subtract(rd(), data[now.b]); break;
      case Op::subi: rd() = alu.subtract(rd(), now.b); break;
      case Op::sbc: rd() = alu.subtract_on(rd(), data[now.b]); break;
      case Op::sbci: rd() = alu.subtract_on(rd(), now.b); break;
      case Op::cp: alu.subtract(rd(), data[now.b]); break;
      case Op::cpi: alu.subtract(rd(), now.b); break;
      case Op::cpc: alu.subtract_on(rd(), data[now.b]); break;
      case Op::and_: rd() = alu.result(rd() & data[now.b]); break;
      case Op::andi: rd() = alu.result(rd() & now.b); break;
      case Op::or_: rd() = alu.result(rd() | data[now.b]); break;
      case Op::ori: rd() = alu.result(rd() | now.b); break;
      case Op::eor: rd() = alu.result(rd() ^ data[now.b]); break;
      case Op::inc: rd() = alu.result(rd() + 1, rd() == 0x7F); break;
      case Op::dec: rd() = alu.result(rd() - 1, rd() == 0x80); break;
      case Op::swap: rd() = rd() << 4 | rd() >> 4; break;
      case Op::lsr: rd() = alu.shift_right(rd(), 0); break;
      case Op::ror: rd() = alu.shift_right(rd(), alu.carry()); break;
      case Op::com:
        rd() = alu.result(~rd());
        alu.flags[S_C] = 1;
        break;
      case Op::adiw:
      case Op::sbiw:
        set_pair(&rd(), alu.add_word(pair_at(&rd()), now.op == Op::adiw ? now.b : -now.b));
        ++cycle;
        break;

      case Op::lds:
      case Op::sts:
        now.op == Op::lds ? rd() = data[now.b] : data[now.b] = rd();
        ++pc;
        ++cycle;
        break;
      case Op::ldd:
      case Op::std:
      case Op::ld_increment:
      case Op::st_increment: {
        Byte* const pointer = data + (now.b & 0xFF);
        const unsigned address = pair_at(pointer) + (now.b >> 8);
        if (!in_ram(address)) return leave(false);
        now.op == Op::ldd || now.op == Op::ld_increment ? rd() = data[address] : data[address] = rd();
        if (now.op >= Op::ld_increment) set_pair(pointer, address + 1);
        ++cycle;
        break;
      }
      case Op::push:
      case Op::pop: {
        const unsigned address = pair_at(data + R_SPL) + (now.op == Op::pop ? 1 : 0);
        if (!in_ram(address)) return leave(false);
        now.op == Op::pop ? rd() = data[address] : data[address] = rd();
        set_pair(data + R_SPL, now.op == Op::pop ? address : address - 1);
        ++cycle;
        break;
      }
      case Op::lpm:
        rd() = avr_->flash[pair_at(data + R_ZL)];
        cycle += 2;
        break;

      case Op::cli: avr_sreg_set(avr_, S_I, 0); break;
      case Op::in_sreg: rd() = data[R_SREG] = alu.packed(); break;
      case Op::out_sreg:
        alu.unpack(data[R_SREG] = rd());
        avr_sreg_set(avr_, S_I, rd() >> S_I);
        if (avr_->interrupt_state != 0) deadline = 0;
        break;
      case Op::in:
      case Op::out:
      case Op::sbi:
      case Op::cbi:
      case Op::sbic:
      case Op::sbis:
        leave(true);  // A peripheral looks at the time and the PC.
        skip_if(access_io(now));
        cycle += now.op == Op::sbi || now.op == Op::cbi ? 1 : 0;
        deadline = avr_->interrupt_state != 0 || avr_->state != cpu_Running ? 0 : std::min(deadline, next_timer(avr_));
        break;

      case Op::cpse: skip_if(rd() == data[now.b]); break;
      case Op::sbrc: skip_if((rd() & now.b) == 0); break;
      case Op::sbrs: skip_if((rd() & now.b) != 0); break;
      case Op::brbs:
        if (alu.flags[now.a] != 0) jump_by(now);
        break;
      case Op::brbc:
        if (alu.flags[now.a] == 0) jump_by(now);
        break;
      case Op::delay_loop:
        if (alu.flags[S_Z] != 0) break;
        jump_by(now);
        if (cycle + 1 < deadline) cycle += skip_turns(pc + 1, now, deadline - cycle - 1);
        break;
      case Op::spin: cycle += (deadline - cycle + 1) / 2 * 2; continue;
      case Op::rjmp: jump_by(now); break;
      case Op::rcall:
        if (!push_return(pc + 1)) return leave(false);
        pc += distance_of(now);
        break;
      case Op::jmp:
      case Op::call:
        if (now.op == Op::call && !push_return(pc + 2)) return leave(false);
        pc = now.a << 16 | now.b;
        cycle += now.op == Op::call ? 2 : 3;
        continue;
      case Op::ret: {
        const unsigned top = pair_at(data + R_SPL);
        if (!in_ram(top + 1) || !in_ram(top + address_size)) return leave(false);
        std::uint32_t target = 0;
        for (unsigned byte = 1; byte <= address_size; ++byte) target = target << 8 | data[top + byte];
        if (target > last_word) return leave(false);
        set_pair(data + R_SPL, top + address_size);
        pc = target;
        cycle += 2 + address_size;
        continue;
      }
    }
    ++pc;
    ++cycle;
  }
  return leave(true);
}

}  // namespace lcdvp::avr
