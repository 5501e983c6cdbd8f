#include "simulators/avr/twi_master.h"

#include <array>
#include <string>
#include <string_view>

namespace lcdvp::avr {
namespace {

constexpr std::uint8_t kTwint = 0x80;
constexpr std::uint8_t kTwea = 0x40;
constexpr std::uint8_t kTwsta = 0x20;
constexpr std::uint8_t kTwsto = 0x10;
constexpr std::uint8_t kTwen = 0x04;
constexpr std::uint8_t kNoStatus = 0xF8;

struct TwiPins {
  std::string_view mcus;
  char port;
  unsigned scl;
  unsigned sda;
};

constexpr std::array<TwiPins, 3> kTwiPins{{
    {" 8 48 88 168 328 ", 'C', 5, 4},
    {" 16 32 164 324 324a 644 1284 ", 'C', 0, 1},
    {" 128 1280 1281 2560 32u4 32U4 128rfa1 128rfr2 ", 'D', 0, 1},
}};

}  // namespace

TwiMaster::TwiMaster(avr_t* avr, Hooks& hooks, Stamper& stamper, Ports& ports)
    : avr_(avr), stamper_(stamper), ports_(ports) {
  const auto found = find_peripherals<avr_twi_t>(avr, "twi");
  const std::string number = std::string(" ") + (avr->mmcu + std::strlen("atmega")) + " ";
  for (const TwiPins& pins : kTwiPins) {
    if (found.empty() || pins.mcus.find(number) == std::string_view::npos) continue;
    twi_ = found[0];
    port_ = pins.port - 'A';
    scl_ = pins.scl;
    sda_ = pins.sda;
  }
  if (twi_ == nullptr) return;
  hooks.on_write(twi_->r_twcr, [this](std::uint8_t value, const Hooks::Write&) { write_control(value); });
  hooks.on_write(twi_->r_twdr, [this](std::uint8_t value, const Hooks::Write&) { avr_->data[twi_->r_twdr] = value; });
  hooks.on_read(twi_->r_twdr, [this] { return avr_->data[twi_->r_twdr]; });
  after_reset();
}

void TwiMaster::describe(lcdvp_iss_info& info) const {
  if (twi_ == nullptr) return;
  for (const lcdvp_pin* pin = info.pins + info.pin_count; pin-- != info.pins;) {
    if (pin->port == port_ && pin->bit == scl_) info.scl = pin->name;
    if (pin->port == port_ && pin->bit == sda_) info.sda = pin->name;
  }
}

void TwiMaster::after_reset() {
  if (twi_ == nullptr) return;
  avr_cycle_timer_cancel(avr_, on_timer, this);
  action_ = Action::none;
  bus_ = Bus::free;
  low_ = 0;
  avr_->data[twi_->r_twsr] |= kNoStatus;
}

void TwiMaster::write_control(std::uint8_t value) {
  std::uint8_t& control = avr_->data[twi_->r_twcr];
  const bool go = (value & kTwint) != 0;
  const bool was_enabled = (control & kTwen) != 0;
  const bool enabled = (value & kTwen) != 0;
  const bool stopping = action_ == Action::stop && enabled;
  if (go) avr_clear_interrupt(avr_, &twi_->twi);
  control = (value & ~kTwint) | (go ? 0 : control & kTwint) | (stopping ? kTwsto : 0);
  if (!enabled) after_reset();
  if (enabled != was_enabled) ports_.take_over(port_, enabled ? 1U << scl_ | 1U << sda_ : 0, low_, stamper_.now());
  if (!enabled) return;
  if ((control & kTwint) != 0) avr_raise_interrupt(avr_, &twi_->twi);  // The interrupt is by level.
  if (!go || action_ != Action::none) return;

  origin_ = stamper_.origin();
  began_ = avr_->cycle;
  if (bus_ == Bus::free) control &= ~kTwsto;
  if ((control & kTwsto) != 0) {
    begin(Action::stop);
  } else if ((control & kTwsta) != 0) {
    begin(Action::start);
  } else if (bus_ != Bus::free) {
    sent_ = bus_ == Bus::reading ? 0x1FE | ((control & kTwea) != 0 ? 0 : 1) : avr_->data[twi_->r_twdr] << 1 | 1;
    begin(Action::byte);
  }
  if (action_ != Action::none) avr_cycle_timer_register(avr_, quarter_end() - avr_->cycle, on_timer, this);
}

void TwiMaster::begin(Action action) {
  action_ = action;
  quarters_ = 0;
  received_ = 0;
  avr_->data[twi_->r_twsr] |= kNoStatus;
}

avr_cycle_count_t TwiMaster::quarter_end() const {
  const unsigned period = 16 + (2U * avr_->data[twi_->r_twbr] << 2 * (avr_->data[twi_->r_twsr] & 3));
  return began_ + (quarters_ + 1) * period / 4;
}

avr_cycle_count_t TwiMaster::on_timer(avr_t* /*avr*/, avr_cycle_count_t when, void* self) {
  return static_cast<TwiMaster*>(self)->quarter(when);
}

// Each bit, START and STOP takes one period of SCL, in four quarters.
avr_cycle_count_t TwiMaster::quarter(avr_cycle_count_t when) {
  const unsigned phase = quarters_ % 4;
  ++quarters_;
  if (phase == 1) set_line(scl_, true, when);
  if (action_ == Action::byte) {
    if (phase != 1) byte_quarter(when);
  } else if (phase % 2 == 0) {
    set_line(sda_, (action_ == Action::start) == (phase == 0), when);
  } else if (phase == 3 && action_ == Action::start) {
    set_line(scl_, false, when);
    complete(std::exchange(bus_, Bus::addressing) == Bus::free ? 0x08 : 0x10);
  } else if (phase == 3) {
    bus_ = Bus::free;
    avr_->data[twi_->r_twcr] &= ~kTwsto;
    began_ = when;
    begin((avr_->data[twi_->r_twcr] & kTwsta) != 0 ? Action::start : Action::none);
  }
  return action_ == Action::none ? 0 : std::max(quarter_end(), when + 1);
}

void TwiMaster::byte_quarter(avr_cycle_count_t when) {
  const unsigned bit = (quarters_ - 1) / 4;
  const unsigned phase = (quarters_ - 1) % 4;
  if (phase == 0) set_line(sda_, (sent_ >> (8 - bit) & 1) != 0, when);
  if (phase == 2)
    received_ = received_ << 1 | (ports_.levels(port_, 1U << sda_, stamper_.stamp(2 * when, origin_)) >> sda_ & 1);
  if (phase != 3) return;
  set_line(scl_, false, when);
  if (bit == 8) end_byte();
}

void TwiMaster::end_byte() {
  const unsigned refused = ((bus_ == Bus::reading ? sent_ : received_) & 1) != 0 ? 8 : 0;
  avr_->data[twi_->r_twdr] = received_ >> 1;
  if (bus_ == Bus::addressing) {
    bus_ = (sent_ & 2) != 0 ? Bus::reading : Bus::writing;
    complete((bus_ == Bus::reading ? 0x40 : 0x18) + refused);
  } else {
    complete((bus_ == Bus::reading ? 0x50 : 0x28) + refused);
  }
}

void TwiMaster::complete(std::uint8_t status) {
  action_ = Action::none;
  avr_->data[twi_->r_twsr] = status | (avr_->data[twi_->r_twsr] & 3);
  avr_->data[twi_->r_twcr] |= kTwint;
  avr_raise_interrupt(avr_, &twi_->twi);
}

void TwiMaster::set_line(unsigned bit, bool high, avr_cycle_count_t when) {
  low_ = high ? low_ & ~(1U << bit) : low_ | 1U << bit;
  ports_.take_over(port_, 1U << scl_ | 1U << sda_, low_, stamper_.stamp(2 * when, origin_));
}

}  // namespace lcdvp::avr
