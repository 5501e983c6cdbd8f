#include "lcdvp/kit/bus_master.h"

#include <algorithm>
#include <array>
#include <utility>

namespace lcdvp {
namespace {

constexpr PinMask kControls = (pin::kRstb << 1) - pin::kRs;

}  // namespace

BusMaster::BusMaster(Link& link, PinMask idle) : link_(link), pins_{idle, kControls} {}

void BusMaster::set(PinMask mask, PinMask high) {
  pins_ = pins_.with(mask, {high, mask});
  put(now_);
}

std::uint8_t BusMaster::strobe(Register target, PinMask mask, std::uint8_t lines) {
  enum Event : std::uint8_t { kAddress, kData, kRise, kSample, kFall, kRelease };
  const bool is_read = mask == 0;
  const Time rise = now_ + std::max(timing.address_setup, is_read ? Time{} : timing.data_setup - timing.high);
  const Time fall = rise + timing.high;
  std::array<std::pair<Time, Event>, 5> events{{
      {now_, kAddress},
      {rise, kRise},
      is_read ? std::pair(rise + timing.sample, kSample) : std::pair(fall - timing.data_setup, kData),
      {fall, kFall},
      {is_read ? fall : fall + timing.data_hold, kRelease},
  }};
  std::sort(events.begin(), events.end());

  std::uint8_t answer = 0;
  for (const auto& [at, event] : events) {
    switch (event) {
      case kAddress:
        pins_.high &= ~(pin::kRs | pin::kRw);
        pins_.high |= (target == Register::data ? pin::kRs : 0) | (is_read ? pin::kRw : 0);
        break;
      case kData: pins_ = pins_.with(mask, {lines, mask}); break;
      case kRise: pins_.high |= enable; break;
      case kSample: answer = static_cast<std::uint8_t>(link_.sample(at, pin::kDb, 0).high); continue;
      case kFall: pins_.high &= ~enable; break;
      case kRelease: pins_ = pins_.with(pin::kDb, {}); break;
    }
    put(at);
  }
  now_ = std::max(fall + timing.rest, events.back().first);
  return answer;
}

void BusMaster::nibble(std::uint8_t value, Register target) {
  strobe(target, pin::kDbHigh, static_cast<std::uint8_t>(value << 4));
}

void BusMaster::write(Register target, std::uint8_t value) {
  if (four_bit) {
    nibble(value >> 4, target);
    nibble(value, target);
  } else {
    strobe(target, pin::kDb, value);
  }
}

std::uint8_t BusMaster::read(Register target) {
  const std::uint8_t first = strobe(target, 0, 0);
  return four_bit ? (first & 0xF0) | strobe(target, 0, 0) >> 4 : first;
}

bool BusMaster::poll(Time limit) {
  for (const Time end = now_ + limit; now_ < end;) {
    if ((read(Register::instruction) & 0x80) == 0) return true;
  }
  return false;
}

}  // namespace lcdvp
