#include "simulators/cortex_m/i2c.h"
#include <utility>

namespace lcdvp::cortex_m {
namespace {

// In I2C_CR1.
constexpr std::uint32_t kEnable = 1U << 0;
constexpr std::uint32_t kStart = 1U << 8;
constexpr std::uint32_t kStop = 1U << 9;
constexpr std::uint32_t kAck = 1U << 10;
constexpr std::uint32_t kPos = 1U << 11;
constexpr std::uint32_t kSoftwareReset = 1U << 15;
// In I2C_CR2.
constexpr std::uint32_t kOnErrors = 1U << 8;
constexpr std::uint32_t kOnEvents = 1U << 9;
constexpr std::uint32_t kOnBuffer = 1U << 10;
constexpr std::uint32_t kDma = 1U << 11;
// In I2C_SR1.
constexpr std::uint32_t kSb = 1U << 0;
constexpr std::uint32_t kAddr = 1U << 1;
constexpr std::uint32_t kBtf = 1U << 2;
constexpr std::uint32_t kRxne = 1U << 6;
constexpr std::uint32_t kTxe = 1U << 7;
constexpr std::uint32_t kAf = 1U << 10;
// In I2C_SR2.
constexpr std::uint32_t kMasterAndBusy = 3;
constexpr std::uint32_t kTra = 4;
// In I2C_CCR.
constexpr std::uint32_t kDuty = 1U << 14;
constexpr std::uint32_t kFast = 1U << 15;

}  // namespace

void I2c::put(bool scl, bool sda) {
  port_.pull_for_peripheral(3 * scl_pin(), (scl ? 0 : scl_pin()) | (sda ? 0 : scl_pin() << 1));
}

void I2c::wait_for_half_a_clock(bool high) {
  const unsigned parts = !is_set(kCcr, kFast) ? 1 : is_set(kCcr, kDuty) ? (high ? 9 : 16) : (high ? 1 : 2);
  now_.due += Cycle{parts} * std::max(registers_[kCcr] & 0xFFF, 1U) * rcc_.divider(Domain::apb1);
}

void I2c::begin(Phase phase, Cycle at) {
  now_.phase = phase;
  now_.step = 0;
  now_.due = at;
}

void I2c::go_on(Cycle at) {
  if (now_.phase == Phase::idle && is_set(kCr1, kStart) && is_set(kCr1, kEnable)) {
    system_.used_i2c = system_.used_i2c || !port_.is_wired(scl_pin());
    begin(Phase::start, at);
    now_.step = 1;
  }
  if (now_.phase != Phase::held || (now_.receives && is_set(kSr1, kAddr))) return;
  if (is_set(kCr1, kStop | kStart)) {
    if (!now_.receives) registers_[kSr1] &= ~(kTxe | kBtf);
    return begin(is_set(kCr1, kStop) ? Phase::stop : Phase::start, at);
  }
  if (is_set(kSr1, kSb | kAddr) || !now_.acknowledged || now_.has_byte == now_.receives) return;
  if (!now_.receives) {
    now_.shift = static_cast<std::uint8_t>(registers_[kDr]);
    now_.has_byte = false;
    registers_[kSr1] |= kTxe;
  }
  begin(Phase::data, at);
}

// START and STOP are an edge of SDA while SCL is high.
void I2c::step_condition() {
  const bool starts = now_.phase == Phase::start;
  if (const unsigned step = now_.step++; step < 3) {
    put(step > 0, (step < 2) == starts);
    return wait_for_half_a_clock(step > 0);
  }
  const Cycle at = now_.due;
  now_.due = kNoEvent;
  now_.phase = starts ? Phase::held : Phase::idle;
  registers_[kCr1] &= starts ? ~kStart : ~kStop;
  registers_[kSr2] = starts ? kMasterAndBusy : 0;
  if (starts) {
    put(false, false);
    registers_[kSr1] = (registers_[kSr1] & (kRxne | kAf)) | kSb;
    now_.receives = now_.has_byte = false;
  }
  go_on(at);
}

void I2c::step_byte() {
  const unsigned step = now_.step++;
  if (step == 18) return end_byte();
  const bool is_acknowledge = step >= 16;
  const bool listens = now_.phase == Phase::data && now_.receives;
  const bool acknowledges = is_set(kCr1, kPos) ? now_.will_acknowledge : is_set(kCr1, kAck);
  const bool scl = step % 2 != 0;
  if (!scl) {
    now_.sda = is_acknowledge ? !(listens && acknowledges) : listens || (now_.shift << step / 2 & 0x80) != 0;
    if (is_acknowledge) now_.will_acknowledge = is_set(kCr1, kAck);
  }
  put(scl, now_.sda);
  if (scl && is_acknowledge != listens) {
    const bool high = !port_.is_held_low(scl_pin() << 1);
    if (listens) now_.shift = static_cast<std::uint8_t>(now_.shift << 1 | (high ? 1 : 0));
    if (!listens) now_.acknowledged = !high;
  }
  wait_for_half_a_clock(scl);
}

void I2c::end_byte() {
  put(false, true);
  const bool was_address = std::exchange(now_.phase, Phase::held) == Phase::address;
  std::uint32_t& status = registers_[kSr1];
  if (!now_.acknowledged) {
    status |= kAf;
    const lcdvp_stamp stamp = system_.stamp();
    // A bus in the circuit tells of its own refusals.
    if (was_address && !port_.is_wired(scl_pin()))
      system_.host.i2c_refused(system_.host.context, &stamp, now_.shift >> 1);
  } else if (was_address) {
    now_.receives = (now_.shift & 1) != 0;
    now_.read_status = false;
    status |= kAddr | (now_.receives ? 0 : kTxe);
    registers_[kSr2] |= now_.receives ? 0 : kTra;
  } else if (!now_.receives) {
    status |= now_.has_byte ? 0 : kBtf;
  } else if (is_set(kSr1, kRxne)) {
    now_.has_byte = true;
    status |= kBtf;
  } else {
    registers_[kDr] = now_.shift;
    status |= kRxne;
  }
  go_on(std::exchange(now_.due, kNoEvent));
}

Cycle I2c::update() {
  while (now_.due <= system_.cycle)
    now_.phase == Phase::start || now_.phase == Phase::stop ? step_condition() : step_byte();
  if (is_set(kCr2, kOnEvents) && is_set(kSr1, kSb | kAddr | kBtf | (is_set(kCr2, kOnBuffer) ? kTxe | kRxne : 0)))
    nvic_.request(wiring_.event_irq);
  if (is_set(kCr2, kOnErrors) && is_set(kSr1, kAf)) nvic_.request(wiring_.event_irq + 1);
  return now_.due;
}

void I2c::let_go() {
  now_ = {};
  registers_[kSr1] = registers_[kSr2] = 0;
  put(true, true);
}

void I2c::reset() {
  let_go();
  registers_ = {};
  registers_[kTrise] = 2;
}

std::optional<std::uint32_t> I2c::read(std::uint32_t offset) {
  if (offset / 4 >= kCount) return std::nullopt;
  const std::uint32_t word = registers_[offset / 4];
  std::uint32_t& status = registers_[kSr1];
  if (offset / 4 == kSr1) now_.read_status = true;
  if (offset / 4 == kSr2 && now_.read_status && is_set(kSr1, kAddr)) {
    status &= ~kAddr;
    // A byte is read even if STOP has been asked for already.
    if (now_.receives && now_.phase == Phase::held) begin(Phase::data, system_.cycle);
  } else if (offset / 4 == kDr && is_set(kSr1, kRxne)) {
    const bool has_next = now_.receives && std::exchange(now_.has_byte, false);
    if (has_next) registers_[kDr] = now_.shift;
    status &= has_next ? ~kBtf : ~kRxne;
  } else {
    return word;
  }
  go_on(system_.cycle);
  system_.reschedule();
  return word;
}

bool I2c::write(std::uint32_t offset, Store store) {
  if (offset / 4 >= kCount) return false;
  std::uint32_t& word = registers_[offset / 4];
  const std::uint32_t value = store.over(word) & 0xFFFF;
  switch (offset / 4) {
    case kCr1:
      if ((value & kSoftwareReset) != 0) reset();
      word = (value & kEnable) != 0 ? value : value & ~(kStart | kAck | kPos);
      // With no transfer under way, there is nothing to stop.
      if (now_.phase == Phase::idle) word &= ~kStop;
      if (!is_set(kCr1, kEnable) && !is_set(kCr1, kStop)) let_go();
      break;
    case kSr1: word &= store.over(~0U) | ~kAf; break;
    case kSr2: break;
    case kDr:
      word = value & 0xFF;
      if (is_set(kSr1, kSb) && now_.phase == Phase::held) {
        registers_[kSr1] &= ~kSb;
        now_.shift = static_cast<std::uint8_t>(word);
        begin(Phase::address, system_.cycle);
      } else if (is_set(kSr2, kTra)) {
        registers_[kSr1] &= ~(kTxe | kBtf);
        now_.has_byte = true;
      }
      break;
    default: word = value;
  }
  if (is_set(kCr2, kDma)) system_.not_modelled("i2c-dma", "I2C by DMA is not modelled, so nothing feeds the transfer");
  go_on(system_.cycle);
  system_.reschedule();
  return true;
}

}  // namespace lcdvp::cortex_m
