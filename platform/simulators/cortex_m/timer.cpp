#include "simulators/cortex_m/timer.h"

namespace lcdvp::cortex_m {
namespace {

enum Offset : std::uint8_t {
  kCr1 = 0x00,
  kCr2 = 0x04,
  kSmcr = 0x08,
  kDier = 0x0C,
  kSr = 0x10,
  kEgr = 0x14,
  kCnt = 0x24,
  kPsc = 0x28,
  kArr = 0x2C,
  kRcr = 0x30,
};

// In TIM_CR1.
constexpr std::uint32_t kCounting = 0x01;
constexpr std::uint32_t kNoUpdates = 0x02;
constexpr std::uint32_t kOnlyOverflowUpdates = 0x04;
constexpr std::uint32_t kOnePulse = 0x08;
constexpr std::uint32_t kDown = 0x10;
constexpr std::uint32_t kCentreAligned = 0x60;
constexpr std::uint32_t kPreloadsReload = 0x80;

constexpr std::uint32_t kUpdate = 0x01;  // In TIM_DIER, TIM_SR and TIM_EGR.

/// ST's HAL writes 0 to these for a plain time base, and only that value is modelled.
bool is_unused(std::uint32_t offset) { return offset == kCr2 || offset == kSmcr || offset == kRcr; }

}  // namespace

std::uint32_t* Timer::register_at(std::uint32_t offset) {
  switch (offset) {
    case kCr1: return &control_;
    case kDier: return &enables_;
    case kSr: return &status_;
    case kCnt: return &counter_;
    case kPsc: return &prescaler_;
    case kArr: return &reload_;
    default: return nullptr;
  }
}

// Behind a divided bus, a timer runs at twice the bus's clock.
Cycle Timer::tick_cycles() const { return Cycle{active_prescaler_ + 1} * std::max(rcc_.divider(domain_) / 2, 1U); }

Cycle Timer::next_overflow() const {
  if ((control_ & kCounting) == 0 || active_reload_ == 0) return kNoEvent;
  const std::uint32_t top = counter_ <= active_reload_ ? active_reload_ : 0xFFFF;
  const std::uint32_t left = (control_ & kDown) != 0 ? counter_ : top - counter_;
  return ticked_at_ + (left + 1) * tick_cycles();
}

void Timer::reset() {
  control_ = enables_ = status_ = counter_ = prescaler_ = active_prescaler_ = 0;
  reload_ = active_reload_ = 0xFFFF;
}

bool Timer::restart(Cycle at) {
  const bool updates = (control_ & kNoUpdates) == 0;
  if (updates) {
    active_prescaler_ = prescaler_;
    active_reload_ = reload_;
  }
  ticked_at_ = at;
  counter_ = (control_ & kDown) != 0 ? active_reload_ : 0;
  return updates;
}

void Timer::count() {
  if (const Cycle overflow = next_overflow(); overflow <= system_.cycle && restart(overflow)) {
    status_ |= kUpdate;
    if ((control_ & kOnePulse) != 0) control_ &= ~kCounting;
  }
  if (next_overflow() == kNoEvent) {
    ticked_at_ = system_.cycle;
    return;
  }
  const Cycle ticks = (system_.cycle - ticked_at_) / tick_cycles();
  ticked_at_ += ticks * tick_cycles();
  if ((control_ & kDown) != 0) {
    counter_ -= ticks <= counter_ ? ticks : ticks % (active_reload_ + 1);
  } else {
    counter_ = counter_ <= active_reload_ ? (counter_ + ticks) % (active_reload_ + 1) : counter_ + ticks;
  }
}

Cycle Timer::update() {
  count();
  if ((enables_ & kUpdate) == 0) return kNoEvent;
  if ((status_ & kUpdate) != 0) nvic_.request(irq_);
  return next_overflow();
}

std::optional<std::uint32_t> Timer::read(std::uint32_t offset) {
  count();
  if (const std::uint32_t* word = register_at(offset)) return *word;
  return offset == kEgr || is_unused(offset) ? std::optional(0U) : std::nullopt;
}

bool Timer::write(std::uint32_t offset, Store store) {
  count();
  std::uint32_t* word = register_at(offset);
  if (offset == kSr) {
    status_ &= store.over(~0U);
  } else if (word != nullptr) {
    *word = store.over(*word) & 0xFFFF;
  } else if (offset == kEgr && (store.bits & kUpdate) != 0) {
    if (restart(system_.cycle) && (control_ & kOnlyOverflowUpdates) == 0) status_ |= kUpdate;
  }
  if ((control_ & kPreloadsReload) == 0) active_reload_ = reload_;
  if ((control_ & kCentreAligned) != 0)
    system_.not_modelled("centre-aligned", "a timer is centre-aligned, which is not modelled");
  if ((enables_ & kUpdate) != 0) system_.reschedule();
  return word != nullptr || offset == kEgr || (is_unused(offset) && store.bits == 0);
}

}  // namespace lcdvp::cortex_m
