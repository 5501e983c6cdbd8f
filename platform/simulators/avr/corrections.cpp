#include "simulators/avr/corrections.h"

#include <avr_timer.h>

#include <set>

namespace lcdvp::avr {
namespace {

/// simavr takes a write to ADIF as its value, where a 1 clears it, and lacks the older parts' free-running mode.
void correct_adc(avr_t* avr, avr_adc_t* adc, Hooks& hooks) {
  if (adc->adate.reg == 0) {
    adc->adate = adc->aden;
    adc->adate.bit = 5;
    adc->adts_op[0] = avr_adts_free_running;
  }
  hooks.on_write(adc->aden.reg, [avr, adc](std::uint8_t value, const Hooks::Write& original) {
    const unsigned flag = 1U << adc->adc.raised.bit;
    if ((value & flag) != 0) avr_clear_interrupt(avr, &adc->adc);
    original((value & ~flag) | (avr->data[original.address] & ~value & flag));
  });
}

/// A 1 clears a flag, and a 0 leaves it. simavr clears all of a timer's flags, and stores those of the pins.
void correct_flags(avr_t* avr, avr_io_addr_t address, Hooks& hooks) {
  hooks.on_write(address, [avr, address](std::uint8_t value, const Hooks::Write&) {
    const unsigned opcode = word_at(avr, avr->pc);
    if (is_sbi_or_cbi(opcode)) value &= bit_of(opcode);
    for (unsigned index = 0; index < avr->interrupts.vector_count; ++index) {
      avr_int_vector_t* vector = avr->interrupts.vector[index];
      if (vector->raised.reg == address && (value >> vector->raised.bit & 1) != 0) avr_clear_interrupt(avr, vector);
    }
  });
}

/// simavr forgets the count whenever a timer starts, stops or changes its clock, and so a delay's preload too.
/// While the timer stands still, the count is kept in TCNT's own bytes.
class Counter {
 public:
  Counter(avr_t* avr, avr_timer_t* timer) : avr_(avr), timer_(timer), write_(Hooks::writer_of(avr, timer->r_tcnt)) {}

  void hook(Hooks& hooks) const {
    hooks.on_read(timer_->r_tcnt, [*this] { return static_cast<std::uint8_t>(latch()); });
    hooks.on_write(timer_->r_tcnt, [*this](std::uint8_t low, const Hooks::Write&) { set((kept() & 0xFF00) | low); });
    for (const avr_io_addr_t control : std::set<unsigned>{timer_->cs[0].reg, timer_->wgm[0].reg}) {
      hooks.on_write(control, [*this](std::uint8_t value, const Hooks::Write& original) {
        const unsigned count = latch();
        const auto before = std::pair(timer_->tov_base, timer_->tov_cycles);
        original(value);
        if (before != std::pair(timer_->tov_base, timer_->tov_cycles)) set(count);
      });
    }
  }

 private:
  [[nodiscard]] bool stopped() const { return avr_regbit_get_array(avr_, timer_->cs, std::size(timer_->cs)) == 0; }

  [[nodiscard]] unsigned kept() const {
    return avr_->data[timer_->r_tcnt] | (timer_->r_tcnth != 0 ? avr_->data[timer_->r_tcnth] << 8 : 0);
  }

  void keep(unsigned count) const {
    avr_->data[timer_->r_tcnt] = count;
    if (timer_->r_tcnth != 0) avr_->data[timer_->r_tcnth] = count >> 8;
  }

  [[nodiscard]] unsigned latch() const {
    if (stopped()) return kept();
    const bool counts_a_pin = timer_->tov_cycles == 0;
    keep(counts_a_pin ? timer_->tov_base
                      : (avr_->cycle - timer_->tov_base) * (timer_->tov_top + 1U) / timer_->tov_cycles);
    return kept();
  }

  // simavr spreads a period over TOP counts and not TOP + 1, which would end a delay up to one tick early.
  void set(unsigned count) const {
    keep(count);
    if (stopped()) return;
    const std::uint16_t top = timer_->tov_top;
    if (top < 0xFFFF) {
      ++timer_->tov_top;
    } else if (count > 0x8000 && timer_->tov_cycles != 0) {
      keep(count - 1);
    }
    write_(avr_->data[timer_->r_tcnt]);
    timer_->tov_top = top;
  }

  avr_t* avr_;
  avr_timer_t* timer_;
  Hooks::Write write_;
};

}  // namespace

void correct_peripherals(avr_t* avr, Hooks& hooks) {
  for (avr_adc_t* adc : find_peripherals<avr_adc_t>(avr, "adc")) correct_adc(avr, adc, hooks);
  std::set<avr_io_addr_t> flags;
  for (avr_timer_t* timer : find_peripherals<avr_timer_t>(avr, "timer")) {
    if (timer->r_tcnt != 0) Counter(avr, timer).hook(hooks);
    flags.insert(timer->overflow.raised.reg);
  }
  for (const avr_extint_t* pins : find_peripherals<avr_extint_t>(avr, "extint")) {
    flags.insert(pins->eint[0].vector.raised.reg);
  }
  for (const avr_ioport_t* port : find_peripherals<avr_ioport_t>(avr, "port")) flags.insert(port->pcint.raised.reg);
  for (const avr_io_addr_t address : flags) correct_flags(avr, address, hooks);
}

}  // namespace lcdvp::avr
