#include "simulators/avr/twi.h"

#include <utility>

namespace lcdvp::avr {
namespace {

using Use = Ports::Outlet::Use;

constexpr Byte kTwint = 0x80;
constexpr Byte kTwea = 0x40;
constexpr Byte kTwsta = 0x20;
constexpr Byte kTwsto = 0x10;
constexpr Byte kTwwc = 0x08;
constexpr Byte kTwen = 0x04;
constexpr Byte kTwie = 0x01;
constexpr Byte kNoStatus = 0xF8;
constexpr Byte kNoAddress = 0xFE;

}  // namespace

Twi::Twi(System& system, Interrupts& interrupts, Ports& ports, const TwiTable& table)
    : Device(system),
      interrupts_(interrupts),
      ports_(ports),
      table_(table),
      scl_(ports.add_outlet(table.scl, "the TWI's SCL")),
      sda_(ports.add_outlet(table.sda, "the TWI's SDA")) {
  interrupts.add("the TWI", {{table.vector, {bit(table.control, 0)}, bit(table.control, 7)}, true});
  system.reg(table.control).stored = kTwea | kTwsta | kTwsto | kTwen | kTwie;
  system.reg(table.control).written.emplace_back([this](Byte value, Byte) { control_written(value); });
  system.reg(table.bit_rate + 1).stored = 3;
  system.reg(table.bit_rate + 1).at_reset = kNoStatus;
  system.reg(table.bit_rate + 2).at_reset = kNoAddress;
  Register& data = system.reg(table.bit_rate + 3);
  data.stored = 0;
  data.at_reset = 0xFF;
  data.written.emplace_back([this](Byte value, Byte) { data_written(value); });
}

void Twi::reset() {
  schedule(kNoEvent);
  action_ = Action::none;
  phase_ = Phase::free;
  status() |= kNoStatus;
}

void Twi::data_written(Byte value) {
  const bool ready = (control() & kTwint) != 0;
  control() = ready ? control() & ~kTwwc : control() | kTwwc;
  if (ready) data() = value;
}

bool Twi::answers_as_slave() {
  const Byte address = system_[table_.bit_rate + 2];
  return (control() & kTwea) != 0 && (control() & kTwen) != 0 && address != kNoAddress && address != 0;
}

void Twi::control_written(Byte value) {
  const bool go = (value & kTwint) != 0;
  if (go) interrupts_.set_flag(table_.vector, false);
  const bool enabled = (value & kTwen) != 0;
  if (enabled != (scl_.use != Use::none)) {
    for (Ports::Outlet* line : {&scl_, &sda_}) ports_.set(*line, enabled ? Use::open_drain : Use::none, true);
  }
  if (!enabled) return reset();
  if (answers_as_slave()) system_.not_modelled("the TWI's slave mode", "no master calls it");
  if (action_ == Action::stop) control() |= kTwsto;
  if (!go || action_ != Action::none) return;

  origin_ = system_.origin();
  if (phase_ == Phase::free) control() &= ~kTwsto;
  if ((control() & kTwsto) != 0) {
    begin(Action::stop);
  } else if ((control() & kTwsta) != 0) {
    used_ = true;
    begin(Action::start);
  } else if (phase_ != Phase::free) {
    sent_ = phase_ == Phase::reading ? 0x1FE | ((control() & kTwea) != 0 ? 0 : 1) : data() << 1 | 1;
    begin(Action::byte);
  }
  plan();
}

void Twi::begin(Action action) {
  action_ = action;
  began_ = now();
  quarters_ = received_ = 0;
  status() |= kNoStatus;
}

void Twi::plan() {
  const unsigned period = 16 + (2U * system_[table_.bit_rate] << 2 * (status() & 3));
  if (action_ != Action::none) schedule(std::max(began_ + (quarters_ + 1) * period / 4, now() + 1));
}

// Each bit, START and STOP takes one period of SCL, in four quarters.
void Twi::on_event() {
  const unsigned quarter = quarters_++;
  if (quarter % 4 == 1) {
    set_line(scl_, true);
  } else if (action_ == Action::byte) {
    byte_quarter(quarter);
  } else if (quarter % 2 == 0) {
    set_line(sda_, (action_ == Action::start) == (quarter == 0));
  } else if (action_ == Action::start) {
    set_line(scl_, false);
    complete(std::exchange(phase_, Phase::addressing) == Phase::free ? 0x08 : 0x10);
  } else {
    phase_ = Phase::free;
    control() &= ~kTwsto;
    begin((control() & kTwsta) != 0 ? Action::start : Action::none);
  }
  plan();
}

void Twi::byte_quarter(unsigned quarter) {
  const unsigned index = quarter / 4;
  if (quarter % 4 == 0) set_line(sda_, (sent_ >> (8 - index) & 1) != 0);
  if (quarter % 4 == 2) received_ = received_ << 1 | (ports_.sample(table_.sda, origin_) ? 1 : 0);
  if (quarter % 4 != 3) return;
  set_line(scl_, false);
  if (index == 8) end_byte();
}

void Twi::end_byte() {
  const unsigned refused = ((phase_ == Phase::reading ? sent_ : received_) & 1) != 0 ? 8 : 0;
  data() = received_ >> 1;
  if (phase_ == Phase::addressing) {
    // A bus in the circuit tells of its own refusals.
    if (refused != 0 && !ports_.is_wired(table_.sda)) {
      const lcdvp_stamp stamp{system_.now(), system_.now_ps(), origin_};
      system_.host.i2c_refused(system_.host.context, &stamp, sent_ >> 2 & 0x7F);
    }
    phase_ = (sent_ & 2) != 0 ? Phase::reading : Phase::writing;
    complete((phase_ == Phase::reading ? 0x40 : 0x18) + refused);
  } else {
    complete((phase_ == Phase::reading ? 0x50 : 0x28) + refused);
  }
}

void Twi::complete(Byte code) {
  action_ = Action::none;
  status() = code | (status() & 3);
  interrupts_.set_flag(table_.vector);
}

void Twi::forecast(Forecast& forecast) {
  if (action_ == Action::none && !answers_as_slave()) return;
  if (action_ != Action::stop || (control() & kTwsta) != 0 || answers_as_slave())
    interrupts_.may_come(table_.vector, forecast);
  if (action_ == Action::stop) forecast.may_change({static_cast<std::uint16_t>(table_.control), kTwsto});
  forecast.unknown[table_.bit_rate + 1] = forecast.unknown[table_.bit_rate + 3] = true;
}

}  // namespace lcdvp::avr
