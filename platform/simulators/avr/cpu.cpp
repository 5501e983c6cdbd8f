#include "simulators/avr/cpu.h"

#include "simulators/module_entry.h"

namespace lcdvp::avr {
namespace {

constexpr unsigned kZPointer = 30;
constexpr unsigned kFewTurns = 2;

unsigned pair_at(const Byte* low) { return low[0] | low[1] << 8; }

void set_pair(Byte* low, unsigned value) {
  low[0] = value;
  low[1] = value >> 8;
}

int with_sign(Byte value) { return value < 0x80 ? value : value - 0x100; }
int distance_of(Decoded instruction) { return static_cast<std::int16_t>(instruction.b); }
std::uint32_t target_of(Decoded instruction) { return instruction.a << 16 | instruction.b; }

}  // namespace

Cpu::Cpu(CpuState& state, Flash& flash, Bus& bus, unsigned ram_start, CallStack* calls)
    : state_(state),
      flash_(flash),
      bus_(bus),
      ram_start_(ram_start),
      address_size_(flash.words() > 0x10000 ? 3 : 2),
      calls_(calls) {}

unsigned Cpu::stack_pointer() const { return pair_at(&state_.data[kStackPointer]); }

void Cpu::crash(const std::string& cause) {
  if (state_.crash.empty()) state_.crash = cause;
  state_.deadline = 0;
}

Byte Cpu::load(unsigned address) {
  if (address == kSreg) return Alu{state_.flags.data()}.packed();
  if (address >= 32 && address < ram_start_) return bus_.read(address, 0xFF);
  if (address < state_.data.size()) return state_.data[address];
  crash("a read from " + hex(address, 4) + ", outside RAM, which ends at " + hex(state_.data.size() - 1, 4));
  return 0;
}

void Cpu::store(unsigned address, Byte value) {
  if (address == kSreg) return set_sreg(value);
  if (address >= 32 && address < ram_start_) return bus_.write(address, value);
  if (address >= state_.data.size())
    return crash("a write to " + hex(address, 4) + ", outside RAM, which ends at " + hex(state_.data.size() - 1, 4));
  state_.data[address] = value;
}

inline void Cpu::enable_interrupts() {
  state_.flags[kI] = 1;
  state_.in_handler = false;
  state_.enabled_at = state_.cycle;
  if (state_.interrupt_pending) state_.deadline = 0;
}

inline void Cpu::set_sreg(Byte value) {
  Alu{state_.flags.data()}.unpack(value);
  if (value < 0x80) {
    state_.flags[kI] = 0;
  } else if (state_.flags[kI] == 0) {
    // This SREG was not saved in a handler, so an RTOS goes on with another task.
    if (!state_.nests) state_.handlers = 0;
    enable_interrupts();
  }
}

void Cpu::push_address(std::uint32_t word) {
  const unsigned top = stack_pointer();
  for (unsigned byte = 0; byte < address_size_; ++byte) store((top - byte) & 0xFFFF, word >> 8 * byte);
  set_pair(&state_.data[kStackPointer], top - address_size_);
}

std::uint32_t Cpu::pop_address() {
  const unsigned top = stack_pointer();
  std::uint32_t word = 0;
  for (unsigned byte = 1; byte <= address_size_; ++byte) word = word << 8 | load((top + byte) & 0xFFFF);
  set_pair(&state_.data[kStackPointer], top + address_size_);
  return word;
}

void Cpu::called(std::uint32_t from) {
  while (!calls_->frames.empty() && calls_->frames.back().mark <= stack_pointer()) calls_->frames.pop_back();
  calls_->push({2 * from, stack_pointer()});
}

// By the stack pointer and not one for one, so that longjmp and "push, push, ret" leave the right frames. Only at a
// return, since a prologue that moves the pointer one byte at a time passes through wrong values.
void Cpu::returned() {
  while (!calls_->frames.empty() && calls_->frames.back().mark < stack_pointer()) calls_->frames.pop_back();
}

void Cpu::enter(std::uint32_t vector) {
  push_address(state_.pc);
  if (calls_ != nullptr) called(state_.pc);
  state_.cycle += 2 + address_size_;
  state_.flags[kI] = 0;
  state_.in_handler = true;
  if (state_.handlers < UINT8_MAX) ++state_.handlers;
  if (state_.crash.empty()) state_.pc = vector;
}

// One whole turn is always left to run before the deadline, and it sets the flags. Returns the cycles skipped.
Cycle Cpu::skip_turns(std::uint32_t head, Decoded loop, Cycle cycles_left) {
  const unsigned turn = loop.a + 2;  // A cycle for each byte of the counter, and two for the branch.
  std::uint32_t count = 0;
  std::array<Byte*, 4> counter{};
  for (unsigned byte = 0; byte < loop.a; ++byte) {
    counter[byte] = &state_.data[flash_.counter_register(head, byte)];
    count |= std::uint32_t{*counter[byte]} << 8 * byte;
  }
  const Cycle turns = Cycle{count} * turn <= cycles_left ? count : cycles_left / turn;
  if (turns < 2) return 0;
  count -= turns - 1;
  for (unsigned byte = 0; byte < loop.a; ++byte) *counter[byte] = count >> 8 * byte;
  return (turns - 1) * turn;
}

template <bool kTracing>
void Cpu::execute() {
  // Copies, since a store of a byte could otherwise have changed any of them.
  Byte* const data = state_.data.data();
  const Alu alu{state_.flags.data()};
  Decoded* const table = flash_.table();
  const unsigned ram_start = ram_start_;
  const unsigned ram_size = static_cast<unsigned>(state_.data.size()) - ram_start;
  const std::uint32_t words = flash_.words();
  Cycle cycle = state_.cycle;
  Cycle deadline = state_.deadline;
  std::uint32_t pc = state_.pc;
  std::uint32_t crashed_at = 0;

  const auto in_ram = [&](unsigned address) __attribute__((always_inline)) { return address - ram_start < ram_size; };
  // Runs what needs the state to be up to date, as of this many cycles into the instruction.
  const auto outside = [&](unsigned cycles, auto work) __attribute__((always_inline)) {
    state_.pc = crashed_at = pc;
    state_.cycle = cycle + cycles;
    work();
    cycle = state_.cycle - cycles;
    deadline = state_.deadline;
  };
  const auto read = [&](unsigned address, Byte& to) __attribute__((always_inline)) {
    if (in_ram(address)) {
      to = data[address];
    } else {
      outside(1, [&] { to = load(address); });
    }
  };
  const auto write = [&](unsigned address, Byte value) __attribute__((always_inline)) {
    if (in_ram(address)) {
      data[address] = value;
    } else {
      outside(2, [&] { store(address, value); });
    }
  };
  // The loop adds the first word and the first cycle of each instruction.
  const auto skip_if = [&](bool condition) __attribute__((always_inline)) {
    const unsigned skipped = condition ? words_of(flash_.word(pc + 1)) : 0;
    pc += skipped;
    cycle += skipped;
  };
  const auto go_to = [&](std::uint32_t target, unsigned cycles) __attribute__((always_inline)) {
    if (target - 1 >= words - 1) {
      outside(0, [&] {
        target == 0 ? bus_.restart() : crash("it has left the flash, which ends at " + hex(2 * words - 1, 4));
      });
    }
    pc = target - 1;
    cycle += cycles - 1;
  };
  const auto jump = [&](std::uint32_t target, unsigned cycles) __attribute__((always_inline)) {
    if (kTracing && target != 0) calls_->jumped(2 * pc, 2 * target, stack_pointer());
    go_to(target, cycles);
  };
  const auto call = [&](std::uint32_t target, unsigned length) __attribute__((always_inline)) {
    const std::uint32_t back = pc + length;
    if (const unsigned top = pair_at(data + kStackPointer); address_size_ == 2 && in_ram(top) && in_ram(top - 1)) {
      data[top] = back;
      data[top - 1] = back >> 8;
      set_pair(data + kStackPointer, top - 2);
    } else {
      outside(2, [&] { push_address(back); });
    }
    // "rcall .+0" only makes room on the stack.
    if (kTracing && target != back && target != 0) called(pc);
    go_to(target, length + address_size_);
  };
  const auto indirect = [&](Decoded instruction) __attribute__((always_inline)) {
    return pair_at(data + kZPointer) | (instruction.b != 0 ? data[kEind] << 16 : 0);
  };
  const auto product = [&](int a, int b, bool fractional) __attribute__((always_inline)) {
    set_pair(data, alu.multiply(a, b, fractional));
    ++cycle;
  };

  while (cycle < deadline) {
    const Decoded now = table[pc];
    Byte& rd = data[now.a];
    switch (now.op) {
      case Op::undecoded: table[pc] = flash_.decode(pc); continue;
      case Op::invalid:
        outside(0, [&] { crash("the opcode " + hex(flash_.word(pc), 4) + " is no instruction"); });
        break;
      case Op::erased: outside(0, [&] { crash("it runs in erased flash"); }); break;
      case Op::outside: go_to(words, 1); break;
      case Op::nop: break;
      case Op::sleep:
      case Op::wdr:
      case Op::spm: outside(1, [&] { bus_.perform(now.op); }); break;

      case Op::mov: rd = data[now.b]; break;
      case Op::movw: set_pair(&rd, pair_at(data + now.b)); break;
      case Op::ldi: rd = now.b; break;
      case Op::add: rd = alu.add(rd, data[now.b], 0); break;
      case Op::adc: rd = alu.add(rd, data[now.b], alu.carry()); break;
      case Op::sub: rd = alu.subtract(rd, data[now.b]); break;
      case Op::subi: rd = alu.subtract(rd, now.b); break;
      case Op::sbc: rd = alu.subtract_on(rd, data[now.b]); break;
      case Op::sbci: rd = alu.subtract_on(rd, now.b); break;
      case Op::cp: alu.subtract(rd, data[now.b]); break;
      case Op::cpi: alu.subtract(rd, now.b); break;
      case Op::cpc: alu.subtract_on(rd, data[now.b]); break;
      case Op::neg: rd = alu.subtract(0, rd); break;
      case Op::and_: rd = alu.result(rd & data[now.b]); break;
      case Op::andi: rd = alu.result(rd & now.b); break;
      case Op::or_: rd = alu.result(rd | data[now.b]); break;
      case Op::ori: rd = alu.result(rd | now.b); break;
      case Op::eor: rd = alu.result(rd ^ data[now.b]); break;
      case Op::inc: rd = alu.result(rd + 1, rd == 0x7F); break;
      case Op::dec: rd = alu.result(rd - 1, rd == 0x80); break;
      case Op::swap: rd = rd << 4 | rd >> 4; break;
      case Op::lsr: rd = alu.shift_right(rd, 0); break;
      case Op::asr: rd = alu.shift_right(rd, rd >> 7); break;
      case Op::ror: rd = alu.shift_right(rd, alu.carry()); break;
      case Op::com:
        rd = alu.result(~rd);
        alu.flags[kC] = 1;
        break;
      case Op::adiw:
      case Op::sbiw:
        set_pair(&rd, alu.add_word(pair_at(&rd), now.op == Op::adiw ? now.b : -now.b));
        ++cycle;
        break;
      case Op::mul:
      case Op::fmul: product(rd, data[now.b], now.op == Op::fmul); break;
      case Op::muls:
      case Op::fmuls: product(with_sign(rd), with_sign(data[now.b]), now.op == Op::fmuls); break;
      case Op::mulsu:
      case Op::fmulsu: product(with_sign(rd), data[now.b], now.op == Op::fmulsu); break;
      case Op::bst: alu.flags[kT] = (rd & now.b) != 0; break;
      case Op::bld: rd = alu.flags[kT] != 0 ? rd | now.b : rd & ~now.b; break;

      case Op::lds:
      case Op::sts:
        now.op == Op::lds ? rd = data[now.b] : data[now.b] = rd;
        ++pc;
        ++cycle;
        break;
      case Op::lds_far:
      case Op::sts_far:
        now.op == Op::lds_far ? read(now.b, rd) : write(now.b, rd);
        ++pc;
        ++cycle;
        break;
      case Op::ldd:
        read((pair_at(data + (now.b & 0xFF)) + (now.b >> 8)) & 0xFFFF, rd);
        ++cycle;
        break;
      case Op::std:
        write((pair_at(data + (now.b & 0xFF)) + (now.b >> 8)) & 0xFFFF, rd);
        ++cycle;
        break;
      case Op::ld_increment:
      case Op::st_increment:
      case Op::ld_decrement:
      case Op::st_decrement: {
        const bool down = now.op >= Op::ld_decrement;
        const unsigned address = (pair_at(data + now.b) - (down ? 1 : 0)) & 0xFFFF;
        now.op == Op::ld_increment || now.op == Op::ld_decrement ? read(address, rd) : write(address, rd);
        set_pair(data + now.b, down ? address : address + 1);
        ++cycle;
        break;
      }
      case Op::push:
        write(pair_at(data + kStackPointer), rd);
        set_pair(data + kStackPointer, pair_at(data + kStackPointer) - 1);
        ++cycle;
        break;
      case Op::pop:
        set_pair(data + kStackPointer, pair_at(data + kStackPointer) + 1);
        read(pair_at(data + kStackPointer), rd);
        ++cycle;
        break;
      case Op::lpm:
      case Op::elpm: {
        const std::uint32_t address = pair_at(data + kZPointer) | (now.op == Op::elpm ? data[kRampz] << 16 : 0);
        rd = flash_.byte(address);
        if (bus_.shows_row) outside(0, [&] { rd = bus_.read_row(address); });
        if (now.b != 0) set_pair(data + kZPointer, address + 1);
        if (now.b != 0 && now.op == Op::elpm) data[kRampz] = (address + 1) >> 16;
        cycle += 2;
        break;
      }

      case Op::set_flag: alu.flags[now.a] = now.b; break;
      case Op::sei:
        state_.nests = state_.handlers > 0;
        outside(1, [&] { enable_interrupts(); });
        break;
      case Op::in_sreg: rd = alu.packed(); break;
      case Op::out_sreg: outside(1, [&] { set_sreg(rd); }); break;
      case Op::in: outside(0, [&] { rd = bus_.read(now.b, 0xFF); }); break;
      case Op::out: outside(1, [&] { bus_.write(now.b, rd); }); break;
      case Op::sbi:
      case Op::cbi:
        outside(2, [&] { bus_.write_bit(now.b, now.a, now.op == Op::sbi); });
        ++cycle;
        break;
      case Op::sbic:
      case Op::sbis: {
        bool is_set = false;
        outside(0, [&] { is_set = (bus_.read(now.b, now.a) & now.a) != 0; });
        skip_if(is_set == (now.op == Op::sbis));
        break;
      }

      case Op::cpse: skip_if(rd == data[now.b]); break;
      case Op::sbrc: skip_if((rd & now.b) == 0); break;
      case Op::sbrs: skip_if((rd & now.b) != 0); break;
      case Op::brbs:
        if (alu.flags[now.a] == 0) break;
        pc += distance_of(now);
        ++cycle;
        break;
      case Op::brbc:
        if (alu.flags[now.a] != 0) break;
        pc += distance_of(now);
        ++cycle;
        break;
      case Op::delay_loop:
        if (alu.flags[kZ] != 0) break;
        pc += distance_of(now);
        ++cycle;
        // A few turns run sooner than they are skipped.
        if (cycle + 1 < deadline && (now.a > 1 || data[table[pc + 1].a] > kFewTurns))
          cycle += skip_turns(pc + 1, now, deadline - cycle - 1);
        break;
      case Op::spin: cycle += (deadline - cycle + 1) / 2 * 2; continue;
      case Op::rjmp: jump(target_of(now), 2); break;
      case Op::jmp: jump(target_of(now), 3); break;
      case Op::ijmp: jump(indirect(now), 2); break;
      case Op::rcall: call(target_of(now), 1); break;
      case Op::call: call(target_of(now), 2); break;
      case Op::icall: call(indirect(now), 1); break;
      case Op::ret:
      case Op::reti: {
        std::uint32_t target = 0;
        if (const unsigned top = pair_at(data + kStackPointer);
            address_size_ == 2 && in_ram(top + 1) && in_ram(top + 2)) {
          target = data[top + 1] << 8 | data[top + 2];
          set_pair(data + kStackPointer, top + 2);
        } else {
          outside(1, [&] { target = pop_address(); });
        }
        if (now.op == Op::reti) {
          if (state_.handlers > 0 && --state_.handlers == 0) state_.nests = false;
          outside(2 + address_size_, [&] { enable_interrupts(); });
        }
        go_to(target, 2 + address_size_);
        if (kTracing) returned();
        break;
      }
    }
    ++pc;
    ++cycle;
  }
  state_.cycle = cycle;
  state_.pc = state_.crash.empty() ? pc : crashed_at;
  state_.last_access_pc = crashed_at;
}

template void Cpu::execute<false>();
template void Cpu::execute<true>();

}  // namespace lcdvp::avr
