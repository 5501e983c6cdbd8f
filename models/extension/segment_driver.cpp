#include "lcdvp/extension/segment_driver.h"

#include <utility>

namespace lcdvp {

SegmentDriver::SegmentDriver(const sc_core::sc_module_name& name, std::size_t channels)
    : TracedModule(name),
      y("y", channels),
      halves_{{{shl1, dl1, dr1, &v3, &v4}, {shl2, dl2, dr2, &v3, &v4}}},
      width_(channels / 2) {
  SC_METHOD(on_clocks);
  sensitive << cl1 << cl2 << m;
}

void SegmentDriver::before_end_of_elaboration() {
  for (LogicIn* input : {&cl1, &cl2, &m, &shl1, &shl2}) straps_.tie_if_unbound(*input, '0');
  for (LogicInOut* data : {&dl1, &dr1, &dl2, &dr2}) straps_.tie_if_unbound(*data, 'Z');
}

void SegmentDriver::on_clocks() {
  const bool cl1_was = std::exchange(cl1_high_, is_high(cl1));
  const bool cl2_was = std::exchange(cl2_high_, is_high(cl2));
  bool redraw = std::exchange(m_high_, is_high(m)) != m_high_ || !started_;
  for (Half& half : halves_) {
    // A half that drives commons swaps its two clocks, and inverts both.
    const bool swapped = half.drives_commons != nullptr && is_high(*half.drives_commons);
    const bool shift_was = swapped ? !cl1_was : cl2_was;
    const bool shift_is = swapped ? !cl1_high_ : cl2_high_;
    const bool latches = swapped ? !cl2_was && cl2_high_ : cl1_was && !cl1_high_;
    if (latches) half.latch = half.shift_register;
    if (shift_was && !shift_is) shift(half);
    if ((!shift_was && shift_is) || !started_) send(half);
    redraw = redraw || latches;
  }
  started_ = true;
  if (redraw) drive_outputs();
}

void SegmentDriver::shift(Half& half) const {
  const std::uint64_t top = std::uint64_t{1} << (width_ - 1);
  if (is_high(half.shl)) {
    half.shift_register = (half.shift_register >> 1) | (is_high(half.dr) ? top : 0);
  } else {
    half.shift_register = ((half.shift_register & (top - 1)) << 1) | (is_high(half.dl) ? 1 : 0);
  }
}

// The serial output follows half a clock after the shift.
void SegmentDriver::send(Half& half) const {
  const bool leftwards = is_high(half.shl);
  if (std::exchange(half.leftwards, leftwards) != leftwards && started_) {
    (leftwards ? half.dr : half.dl).write(sc_dt::SC_LOGIC_Z);
  }
  const std::uint64_t oldest = leftwards ? half.shift_register : half.shift_register >> (width_ - 1);
  (leftwards ? half.dl : half.dr).write(to_logic((oldest & 1) != 0));
}

void SegmentDriver::drive_outputs() {
  std::size_t channel = 0;
  for (const Half& half : halves_) {
    const bool level = m_high_ != (half.drives_commons != nullptr && is_high(*half.drives_commons));
    const double on = read_or(level ? v1 : v2, 0);
    const double off = read_or(level ? *half.off_when_m_high : *half.off_when_m_low, 0);
    for (std::size_t bit = 0; bit < width_; ++bit)
      write_if_bound(y[channel++], ((half.latch >> bit) & 1) != 0 ? on : off);
  }
}

NT7065B::NT7065B(const sc_core::sc_module_name& name) : SegmentDriver(name, 40) {
  halves_[1].off_when_m_high = &v5;
  halves_[1].off_when_m_low = &v6;
  halves_[1].drives_commons = &fcs;
}

void NT7065B::before_end_of_elaboration() {
  SegmentDriver::before_end_of_elaboration();
  straps_.tie_if_unbound(fcs, '0');
}

}  // namespace lcdvp
