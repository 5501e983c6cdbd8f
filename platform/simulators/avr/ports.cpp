#include "simulators/avr/ports.h"

#include <string_view>

namespace lcdvp::avr {
namespace {

bool is_out(unsigned opcode) { return (opcode & 0xF800) == 0xB800; }
bool is_in(unsigned opcode) { return (opcode & 0xF800) == 0xB000; }
bool is_sbis_or_sbic(unsigned opcode) { return (opcode & 0xFD00) == 0x9900; }

}  // namespace

Ports::Ports(avr_t* avr, Hooks& hooks, Stamper& stamper, const lcdvp_iss_callbacks& host)
    : avr_(avr), stamper_(stamper), host_(host) {
  // On the older parts PINx is read-only; simavr toggles PORTx on them all.
  const std::string_view mcu = avr->mmcu;
  const bool pin_toggles = mcu != "atmega8" && mcu != "atmega16" && mcu != "atmega32" && mcu != "atmega128";
  for (avr_ioport_t* io : find_peripherals<avr_ioport_t>(avr, "port")) {
    const unsigned number = io->name - 'A';
    if (number >= ports_.size()) continue;
    ports_[number].io = io;
    hook_port(number, hooks, pin_toggles);
  }
  hook_level_interrupts(hooks);
}

void Ports::hook_port(unsigned number, Hooks& hooks, bool pin_toggles) {
  const avr_ioport_t& io = *ports_[number].io;
  for (const avr_io_addr_t address : {io.r_port, io.r_ddr}) {
    hooks.on_write(address,
                   [this, number, address](std::uint8_t value, const Hooks::Write&) { write(number, address, value); });
  }
  hooks.on_write(io.r_pin, [this, number, &io, pin_toggles](std::uint8_t value, const Hooks::Write&) {
    if (!pin_toggles) return;
    // SBI toggles one pin. simavr reads the register and writes it back, which would toggle every pin that is high.
    const unsigned opcode = word_at(avr_, avr_->pc);
    write(number, io.r_port, avr_->data[io.r_port] ^ (is_sbi_or_cbi(opcode) ? value & bit_of(opcode) : value));
  });
  hooks.on_read(io.r_pin, [this, number] { return read(number); });
}

// simavr polls a low INTn pin at every cycle, even with the interrupt off. Let it do so only while that is on.
void Ports::hook_level_interrupts(Hooks& hooks) {
  const auto found = find_peripherals<avr_extint_t>(avr_, "extint");
  if (found.empty()) return;
  interrupts_ = found[0];
  hooks.on_write(interrupts_->eint[0].vector.enable.reg, [this](std::uint8_t value, const Hooks::Write& original) {
    original(value);
    update_level_interrupts();
  });
  update_level_interrupts();
}

void Ports::update_level_interrupts() {
  for (unsigned number = 0; interrupts_ != nullptr && number < EXTINT_COUNT; ++number) {
    auto& line = interrupts_->eint[number];
    if (line.port_ioctl == 0 || line.isc[1].reg == 0) continue;
    const bool by_level = avr_regbit_get(avr_, line.vector.enable) != 0 && avr_regbit_get_array(avr_, line.isc, 2) == 0;
    const bool was_by_level = std::exchange(line.strict_lvl_trig, by_level ? 1 : 0) != 0;
    const unsigned port = (line.port_ioctl & 0xFF) - 'A';
    if (!by_level || was_by_level || !exists(port)) continue;
    // The pin may be low already, and simavr starts its polling only at a fall.
    if ((avr_->data[ports_[port].io->r_pin] >> line.port_pin & 1) == 0) avr_raise_irq(interrupts_->io.irq + number, 0);
  }
}

void Ports::after_reset() {
  update_level_interrupts();
  for (Port& port : ports_) {
    port.driven = port.high = port.taken = 0;
    for (unsigned bit = 0; port.io != nullptr && bit < 8; ++bit) restore_input(port, bit);
  }
}

// Returns whether a watched pin has changed.
bool Ports::refresh(Port& port) const {
  const std::uint8_t driven = (avr_->data[port.io->r_ddr] & ~port.taken) | (port.taken & port.taken_low);
  const std::uint8_t high = avr_->data[port.io->r_port] & ~(port.taken & port.taken_low);
  const unsigned changed = (std::exchange(port.driven, driven) ^ driven) | (std::exchange(port.high, high) ^ high);
  return (changed & port.watched) != 0;
}

// The lines that simavr's interrupts and timers listen to. Its own handler raises all eight at every write.
void Ports::update_lines(const Port& port, unsigned changed) const {
  const unsigned outputs = avr_->data[port.io->r_ddr];
  const unsigned latch = avr_->data[port.io->r_port];
  const unsigned held = port.held & ~outputs;
  const unsigned levels = (latch & ~held) | (port.held_high & held);
  for (unsigned left = (outputs | held | latch) & changed; left != 0; left &= left - 1) {
    const int bit = __builtin_ctz(left);
    avr_raise_irq(port.io->io.irq + bit, levels >> bit & 1);
  }
}

void Ports::write(unsigned number, avr_io_addr_t address, std::uint8_t value) {
  Port& port = ports_[number];
  update_lines(port, std::exchange(avr_->data[address], value) ^ value);
  if (!refresh(port)) return;
  // The pin moves as the instruction ends: OUT takes one cycle, and SBI, CBI, ST and STS two.
  const std::uint64_t end = avr_->cycle + (is_out(word_at(avr_, avr_->pc)) ? 1 : 2);
  const lcdvp_stamp stamp = stamper_.stamp(2 * end, stamper_.origin());
  host_.pins_changed(host_.context, &stamp, number, port.driven, port.high);
}

void Ports::take_over(unsigned number, std::uint8_t mask, std::uint8_t low, const lcdvp_stamp& stamp) {
  Port& port = ports_[number];
  port.taken = mask;
  port.taken_low = low;
  if (refresh(port)) host_.pins_changed(host_.context, &stamp, number, port.driven, port.high);
}

std::uint8_t Ports::read(unsigned number) {
  const unsigned opcode = word_at(avr_, avr_->pc);
  const std::uint8_t mask = is_sbi_or_cbi(opcode) ? 0 : is_sbis_or_sbic(opcode) ? bit_of(opcode) : 0xFF;
  // The port's synchroniser latches the pin half a cycle before the cycle in which the register is read.
  const std::uint64_t read_cycle = avr_->cycle + (is_in(opcode) || is_sbis_or_sbic(opcode) ? 0 : 1);
  return levels(number, mask, stamper_.stamp(std::max<std::uint64_t>(2 * read_cycle, 1) - 1, stamper_.origin()));
}

std::uint8_t Ports::levels(unsigned number, std::uint8_t mask, const lcdvp_stamp& stamp) {
  const Port& port = ports_[number];
  // An input that nothing drives or pulls keeps its last level.
  std::uint8_t inputs = ((avr_->data[port.io->r_pin] | port.high) & ~port.held) | (port.held_high & port.held);
  if (const std::uint8_t sampled = mask & port.watched & ~port.driven; sampled != 0) {
    inputs = host_.pins_sampled(host_.context, &stamp, number, sampled, inputs);
  }
  return (inputs & ~port.driven) | (port.high & port.driven);
}

void Ports::set_input(unsigned number, unsigned bit, int level) {
  Port& port = ports_[number];
  const std::uint8_t mask = 1U << bit;
  const bool was_high = (port.held_high & mask) != 0;
  port.held = level < 0 ? port.held & ~mask : port.held | mask;
  // A pin that is let go returns to the other level: a button has its resistor, inside the MCU or outside.
  const bool high = level < 0 ? (port.high & mask) != 0 || !was_high : level > 0;
  port.held_high = high ? port.held_high | mask : port.held_high & ~mask;
  port.io->external.pull_mask = port.held;
  port.io->external.pull_value = port.held_high & port.held;
  if ((port.driven & mask) == 0) avr_raise_irq(port.io->io.irq + bit, high ? 1 : 0);
}

void Ports::restore_input(const Port& port, unsigned bit) const {
  // Reset has cleared PINx behind the back of simavr's filter, which would then swallow an unchanged level.
  const bool high = ((port.held & port.held_high) >> bit & 1) != 0;
  port.io->io.irq[bit].value = high ? 1 : 0;
  if (high) avr_->data[port.io->r_pin] |= 1U << bit;
}

}  // namespace lcdvp::avr
