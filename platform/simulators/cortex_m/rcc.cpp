#include "simulators/cortex_m/rcc.h"

namespace lcdvp::cortex_m {
namespace {

enum Source : std::uint8_t { kHsi, kHse, kPll };

constexpr std::array<unsigned, 3> kOnBit{0, 16, 24};  // In RCC_CR. The next bit up says "ready".
constexpr std::uint32_t kPllFromHse = 1U << 16;
constexpr std::uint32_t kHalveHse = 1U << 17;
constexpr std::uint32_t kPllSetup = 0x3FU << 16;  // PLLSRC, PLLXTPRE and PLLMUL.
constexpr std::uint32_t kRemoveFlags = 1U << 24;

constexpr std::uint32_t kHsiHertz = 8'000'000;
constexpr std::uint32_t kFastestHse = 25'000'000;

}  // namespace

Rcc::Rcc(System& system, Cause cause) : system_(system) {
  registers_[kCr] = 0x81;
  registers_[kAhbEnr] = 0x14;
  registers_[kCsr] = 1U << 26 | (cause == Cause::power_on ? 1U << 27 : cause == Cause::software ? 1U << 28 : 0);
  switch_clock();
}

bool Rcc::is_on(Gate gate) const {
  return (registers_[kAhbEnr + static_cast<unsigned>(gate.domain)] >> gate.bit & 1) != 0;
}

bool Rcc::holds_in_reset(Gate gate) const {
  return gate.domain != Domain::ahb &&
         (registers_[gate.domain == Domain::apb1 ? kApb1Rstr : kApb2Rstr] >> gate.bit & 1) != 0;
}

unsigned Rcc::divider(Domain domain) const {
  const unsigned code = domain == Domain::ahb ? 0 : registers_[kCfgr] >> (domain == Domain::apb1 ? 8 : 11) & 7;
  return code < 4 ? 1 : 2U << (code - 4);
}

bool Rcc::is_ready(unsigned source) const {
  const auto on = [this](unsigned which) { return (registers_[kCr] >> kOnBit[which] & 1) != 0; };
  return source <= kPll && on(source) && (source != kPll || on((registers_[kCfgr] & kPllFromHse) != 0 ? kHse : kHsi));
}

std::uint64_t Rcc::hertz_of(unsigned source) const {
  if (source != kPll) return source == kHsi ? kHsiHertz : system_.given_clock_hz;
  const std::uint32_t config = registers_[kCfgr];
  const std::uint64_t crystal = system_.given_clock_hz / ((config & kHalveHse) != 0 ? 2 : 1);
  return ((config & kPllFromHse) != 0 ? crystal : kHsiHertz / 2) * std::min((config >> 18 & 15) + 2, 16U);
}

void Rcc::switch_clock() {
  if (is_ready(registers_[kCfgr] & 3)) source_ = registers_[kCfgr] & 3;
  constexpr std::array<unsigned, 16> kAhbShift{0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 6, 7, 8, 9};
  // No crystal is that fast, so the user has named the core's own clock.
  const bool fixed = system_.given_clock_hz > kFastestHse;
  system_.set_clock(fixed ? system_.given_clock_hz : hertz_of(source_) >> kAhbShift[registers_[kCfgr] >> 4 & 15]);
}

std::optional<std::uint32_t> Rcc::read(std::uint32_t offset) {
  if (offset / 4 >= kCount) return std::nullopt;
  std::uint32_t word = registers_[offset / 4];
  if (offset / 4 == kCr) {
    for (const unsigned source : {kHsi, kHse, kPll}) word |= is_ready(source) ? 2U << kOnBit[source] : 0;
  }
  if (offset / 4 == kCfgr) word |= source_ << 2;
  if (offset / 4 == kBdcr || offset / 4 == kCsr) word |= (word & 1) << 1;  // LSERDY and LSIRDY.
  return word;
}

bool Rcc::write(std::uint32_t offset, Store store) {
  if (offset / 4 >= kCount) return false;
  std::uint32_t& word = registers_[offset / 4];
  const std::uint32_t value = store.over(word);
  switch (offset / 4) {
    case kCr: word = (value & 0x010D00F9) | 1U << kOnBit[source_]; break;  // The clock in use cannot be stopped.
    case kCfgr: {
      const std::uint32_t locked = (registers_[kCr] >> kOnBit[kPll] & 1) != 0 ? kPllSetup : 0;
      word = (word & locked) | (value & ~locked & ~0xCU);
      break;
    }
    case kCir: word = value & 0x1F00; break;
    case kBdcr: word = value & ~2U; break;
    case kCsr: word = ((value & kRemoveFlags) != 0 ? 0 : word & 0xFC000000) | (value & 1); break;
    default: word = value;
  }
  if (offset / 4 <= kCfgr) switch_clock();
  return true;
}

std::optional<std::uint32_t> FlashInterface::read(std::uint32_t offset) {
  if (offset != 0) return std::nullopt;
  return access_control_ | (access_control_ & 0x10) << 1;
}

bool FlashInterface::write(std::uint32_t offset, Store store) {
  if (offset != 0) return false;
  access_control_ = store.over(access_control_) & 0x1F;
  system_.wait_states = access_control_ & 7;
  return true;
}

}  // namespace lcdvp::cortex_m
