#include "lcdvp/glass/glass.h"

#include <algorithm>
#include <utility>

namespace lcdvp {

Glass::Glass(const sc_core::sc_module_name& name, std::size_t commons, std::size_t segments)
    : TracedModule(name), com("com", commons), seg("seg", segments), com_volts_(commons), seg_volts_(segments) {
  for (Frame* frame : {&running_, &last_, &before_last_}) clear(*frame);
  SC_METHOD(on_electrodes);
  for (VoltageIn& electrode : com) sensitive << electrode;
  for (VoltageIn& electrode : seg) sensitive << electrode;
}

void Glass::clear(Frame& frame) const {
  frame.seconds = 0;
  for (auto* sums : {&frame.com_sum, &frame.com_squares}) sums->assign(com.size(), 0);
  for (auto* sums : {&frame.seg_sum, &frame.seg_squares, &frame.level_products}) sums->assign(seg.size(), 0);
  frame.extra_products.assign(com.size() * seg.size(), 0);
}

void Glass::on_electrodes() {
  integrate();
  for (std::size_t line = 0; line < com.size(); ++line) com_volts_[line] = read_or(com[line], 0);
  for (std::size_t line = 0; line < seg.size(); ++line) seg_volts_[line] = read_or(seg[line], 0);
}

void Glass::integrate() {
  const Time now = kernel_.now();
  const double seconds = std::chrono::duration<double>(now - std::exchange(integrated_to_, now)).count();
  if (seconds == 0 || com_volts_.empty()) return;
  const std::size_t segments = seg_volts_.size();
  const double level = com_volts_.size() > 2 && com_volts_[0] != com_volts_[1] ? com_volts_[2] : com_volts_[0];

  running_.seconds += seconds;
  for (std::size_t line = 0; line < segments; ++line) {
    const double area = seg_volts_[line] * seconds;
    running_.seg_sum[line] += area;
    running_.seg_squares[line] += area * seg_volts_[line];
    running_.level_products[line] += area * level;
  }
  for (std::size_t common = 0; common < com_volts_.size(); ++common) {
    const double volts = com_volts_[common];
    running_.com_sum[common] += volts * seconds;
    running_.com_squares[common] += volts * volts * seconds;
    if (volts == level) continue;
    const double extra = (volts - level) * seconds;
    double* products = &running_.extra_products[common * segments];
    for (std::size_t line = 0; line < segments; ++line) products[line] += extra * seg_volts_[line];
  }
}

void Glass::end_frame() {
  integrate();
  std::swap(before_last_, last_);
  std::swap(last_, running_);
  clear(running_);
}

Voltage Glass::rms(std::size_t common, std::size_t segment) const {
  if (last_.seconds == 0 || !is_bound(com[common]) || !is_bound(seg[segment])) return {};
  const double products = last_.level_products[segment] + last_.extra_products[common * seg.size() + segment];
  const double squares = last_.com_squares[common] + last_.seg_squares[segment] - 2 * products;
  return {std::sqrt(std::max(squares, 0.0) / last_.seconds)};
}

Voltage Glass::dc(std::size_t common, std::size_t segment) const {
  const double seconds = last_.seconds + before_last_.seconds;
  if (seconds == 0 || !is_bound(com[common]) || !is_bound(seg[segment])) return {};
  const double commons = last_.com_sum[common] + before_last_.com_sum[common];
  return {(commons - last_.seg_sum[segment] - before_last_.seg_sum[segment]) / seconds};
}

}  // namespace lcdvp
