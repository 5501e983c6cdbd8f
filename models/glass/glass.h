// A passive matrix. It sees only the voltages of its electrodes, and integrates the RMS and the DC across each dot.
//
// Not modelled: the crystal's response time, capacitance, temperature and viewing angle.
#pragma once

#include <vector>

#include "lcdvp/bus/kernel_time.h"
#include "lcdvp/bus/ports.h"
#include "lcdvp/bus/traced_module.h"

namespace lcdvp {

class Glass : public TracedModule {
 public:
  sc_core::sc_vector<VoltageIn> com;
  sc_core::sc_vector<VoltageIn> seg;  ///< An unbound electrode floats, and its dots see no voltage.

  Glass(const sc_core::sc_module_name& name, std::size_t commons, std::size_t segments);

  /// Ends one window of integration and starts the next. A board calls it once a frame.
  void end_frame();

  /// Over the last whole frame; 0 before there is one.
  [[nodiscard]] Voltage rms(std::size_t common, std::size_t segment) const;

  /// The mean of common minus segment over the last two whole frames.
  [[nodiscard]] Voltage dc(std::size_t common, std::size_t segment) const;

 private:
  using SC_CURRENT_USER_MODULE = Glass;

  /// Integrals over time, from which (common - segment) squared follows for each dot. All commons but one share a
  /// level at any moment, so products are kept against that level, and for each common only where it differs.
  struct Frame {
    double seconds = 0;
    std::vector<double> com_sum, com_squares, seg_sum, seg_squares, level_products, extra_products;
  };

  void on_electrodes();
  void integrate();
  void clear(Frame& frame) const;

  KernelTime kernel_;
  Time integrated_to_{};
  std::vector<double> com_volts_;
  std::vector<double> seg_volts_;
  Frame running_, last_, before_last_;
};

}  // namespace lcdvp
