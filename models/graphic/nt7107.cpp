#include "lcdvp/graphic/nt7107.h"

#include <utility>

namespace lcdvp {

NT7107::NT7107(const sc_core::sc_module_name& name, Frequency fosc)
    : TracedModule(name), fosc_(fosc), default_rails_(Bias::for_duty(kCommons).rails(Voltage{5})) {
  SC_METHOD(run);
}

void NT7107::before_end_of_elaboration() {
  for (LogicIn* strap : {&ms, &ds2, &fs, &shl, &pclk2, &cr}) straps_.tie_if_unbound(*strap, '1');
  straps_.tie_if_unbound(ds1, '0');
  for (LogicInOut* line : {&cl2, &m, &dio1, &dio2}) straps_.tie_if_unbound(*line, 'Z');
}

void NT7107::end_of_elaboration() {
  in_use_ = any_bound(c) || is_bound(frm) || is_bound(clk1) || is_bound(clk2);
  for (const LogicInOut* line : {&cl2, &m, &dio1, &dio2}) in_use_ = in_use_ || Straps::is_live(*line);
  external_clock_ = Straps::is_live(cr);
  TracedModule::end_of_elaboration();
}

int NT7107::duty() const {
  if (is_high(ds1)) return is_high(ds2) ? 128 : 96;
  return is_high(ds2) ? 64 : 48;
}

// One process does everything, since a signal may have only one writer.
void NT7107::run() {
  if (!in_use_) return;
  // Straps that a testbench writes at time 0 have their levels one delta cycle later.
  if (!std::exchange(started_, true)) return next_trigger(sc_core::SC_ZERO_TIME);

  if (!is_high(ms)) {
    m_high_ = is_high(m);
    if (is_high(cl2) != cl2_high_) cl2_edge(is_high(cl2), is_high(is_high(shl) ? dio1 : dio2));
    drive_commons();
    return next_trigger(cl2.value_changed_event() | m.value_changed_event());
  }
  quarter_period();
  if (external_clock_) return next_trigger(cr.value_changed_event());
  if (!is_bound(clk1) && !is_bound(clk2)) quarters_ += std::exchange(quarters_to_half_row_, 0);
  next_trigger(kernel_.until(fosc_.periods(0.5 * static_cast<double>(quarters_))));
}

void NT7107::quarter_period() {
  write_if_bound(clk2, to_logic(quarters_ % 4 != 0));
  write_if_bound(clk1, to_logic(quarters_ % 4 != 2));
  if (quarters_to_half_row_ == 0) {
    half_row();
    quarters_to_half_row_ = quarters_per_half_row();
  }
  --quarters_to_half_row_;
  ++quarters_;
}

void NT7107::half_row() {
  const int last = 2 * duty() - 1;
  if (half_row_ < 0) half_row_ = last - 1;
  half_row_ = half_row_ < last ? half_row_ + 1 : 0;
  if (half_row_ == 0) {
    m_high_ = !m_high_;
    frame_started_.notify(sc_core::SC_ZERO_TIME);
  }
  cl2_edge(half_row_ % 2 == 0, head_);
  head_ = half_row_ == last || half_row_ == 0;

  cl2.write(to_logic(cl2_high_));
  m.write(to_logic(m_high_));
  write_if_bound(frm, to_logic(half_row_ == last));
  (is_high(shl) ? dio1 : dio2).write(to_logic(head_));
  if (cl2_high_ == is_high(pclk2) || half_row_ == 0 || quarters_ == 0) drive_commons();
}

void NT7107::cl2_edge(bool high, bool head) {
  cl2_high_ = high;
  if (high == is_high(pclk2)) {
    selected_ = (selected_ << 1) | (head ? 1 : 0);
  } else {
    // The last stage goes out half a row later, for the next chip to take at its shifting edge.
    (is_high(shl) ? dio2 : dio1).write(to_logic((selected_ >> (kCommons - 1)) != 0));
  }
}

void NT7107::drive_commons() {
  const Rails& own = default_rails_;
  const Rails rails{{read_or(v0, own[0]), read_or(v1, own[1]), 0, 0, read_or(v4, own[4]), read_or(v5, own[5])}};
  const bool forwards = is_high(shl);
  for (int stage = 0; stage < kCommons; ++stage) {
    write_if_bound(c[forwards ? stage : kCommons - 1 - stage], rails.common(((selected_ >> stage) & 1) != 0, m_high_));
  }
}

}  // namespace lcdvp
