#include "simulators/avr/stamper.h"

#include <algorithm>

namespace lcdvp::avr {
namespace {

__extension__ using Wide = unsigned __int128;

constexpr std::uint64_t kSecond = 1'000'000'000'000;

bool is_call(unsigned opcode) {
  const bool rcall = (opcode & 0xF000) == 0xD000 && opcode != 0xD000;  // "rcall .+0" only makes room on the stack.
  return rcall || (opcode & 0xFE0E) == 0x940E || opcode == 0x9509 || opcode == 0x9519;
}

bool is_jump(unsigned opcode) {
  return (opcode & 0xF000) == 0xC000 || (opcode & 0xFE0E) == 0x940C || (opcode & 0xFFEF) == 0x9409;
}

}  // namespace

Stamper::Stamper(avr_t* avr, const lcdvp_iss_config& config)
    : avr_(avr),
      startup_ps_(config.startup_ps),
      half_cycles_per_second_(std::uint64_t{2} * config.clock_hz),
      exact_half_cycle_ps_(kSecond % half_cycles_per_second_ == 0 ? kSecond / half_cycles_per_second_ : 0),
      calls_(config) {}

lcdvp_stamp Stamper::stamp(std::uint64_t half_cycles, std::uint64_t origin) {
  latest_ = std::max(latest_, half_cycles);
  // Rounded from the cycle count each time, so that a pulse of exactly its limit never measures short.
  const auto ps = exact_half_cycle_ps_ != 0
                      ? latest_ * exact_half_cycle_ps_
                      : static_cast<std::uint64_t>(Wide{latest_} * kSecond / half_cycles_per_second_);
  return {latest_ / 2, startup_ps_ + static_cast<std::int64_t>(ps), origin};
}

std::uint64_t Stamper::cycle_at(std::int64_t time_ps) const {
  if (time_ps <= startup_ps_) return 0;
  const Wide scaled = static_cast<Wide>(time_ps - startup_ps_) * (half_cycles_per_second_ / 2);
  return static_cast<std::uint64_t>((scaled + kSecond - 1) / kSecond);
}

void Stamper::stepped(avr_flashaddr_t from) {
  const unsigned opcode = word_at(avr_, from);
  if (is_call(opcode)) return called(from);
  if (is_jump(opcode)) return calls_.jumped(from, avr_->pc, _avr_sp_get(avr_));
  // By the stack pointer and not one for one, so that longjmp and "push, push, ret" leave the right frames. Only at
  // a return, since a prologue that moves the pointer one byte at a time passes through wrong values.
  if ((opcode & 0xFFEF) != 0x9508) return;
  while (!calls_.frames.empty() && calls_.frames.back().mark < _avr_sp_get(avr_)) calls_.frames.pop_back();
}

void Stamper::called(avr_flashaddr_t from) {
  const std::uint16_t pointer = _avr_sp_get(avr_);
  while (!calls_.frames.empty() && calls_.frames.back().mark <= pointer) calls_.frames.pop_back();
  calls_.push({from, pointer});
}

}  // namespace lcdvp::avr
