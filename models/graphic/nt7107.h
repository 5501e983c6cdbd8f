// The NT7107 common driver, which also makes the clocks of a graphic module.
//
// Straps:  ms, ds1, ds2, fs, shl, pclk2. Unbound: a master at 1/64 duty, with FS, SHL and PCLK2 high
// Clock:   cr, for an external oscillator
// Timing:  cl2 and m, out of a master and into a slave; frm, clk1, clk2 out of a master
// Cascade: dio1, dio2. With SHL high the scan runs from DIO1 through C1..C64 to DIO2
// Drive:   v0, v1, v4, v5 in; c[0..63] out, in volts
//
// Not modelled: output delays, and checks of a slave's input timing.
#pragma once

#include "lcdvp/bus/kernel_time.h"
#include "lcdvp/bus/ports.h"
#include "lcdvp/bus/traced_module.h"
#include "lcdvp/glass/bias.h"
#include "lcdvp/graphic/graphic_core.h"

namespace lcdvp {

class NT7107 : public TracedModule {
 public:
  static constexpr int kCommons = 64;

  /// With FS high, at every duty.
  static constexpr int kClocksPerFrame = 6144;

  /// With an external clock on CR.
  static constexpr Range<Frequency> kOscillatorRange = kNT7107OscillatorRange;

  LogicIn ms{"ms"}, ds1{"ds1"}, ds2{"ds2"}, fs{"fs"}, shl{"shl"}, pclk2{"pclk2"}, cr{"cr"};
  LogicInOut cl2{"cl2"}, m{"m"}, dio1{"dio1"}, dio2{"dio2"};
  LogicOut frm{"frm"}, clk1{"clk1"}, clk2{"clk2"};
  VoltageIn v0{"v0"}, v1{"v1"}, v4{"v4"}, v5{"v5"};  ///< Unbound, they are those of a ladder for 1/64 duty at 5 V.
  sc_core::sc_vector<VoltageOut> c{"c", kCommons};

  explicit NT7107(const sc_core::sc_module_name& name, Frequency fosc = kNT7107Oscillator.typical);

  /// Notified as a master selects the first row.
  [[nodiscard]] const sc_core::sc_event& frame_event() const { return frame_started_; }

 private:
  using SC_CURRENT_USER_MODULE = NT7107;

  void before_end_of_elaboration() override;
  void end_of_elaboration() override;
  void run();
  void quarter_period();
  void half_row();
  void cl2_edge(bool high, bool head);
  void drive_commons();
  [[nodiscard]] int duty() const;
  [[nodiscard]] int quarters_per_half_row() const { return kClocksPerFrame / duty() / (is_high(fs) ? 1 : 2); }

  Frequency fosc_;
  Straps straps_;
  KernelTime kernel_;
  Rails default_rails_;
  bool in_use_ = false;
  bool external_clock_ = false;
  bool started_ = false;

  std::uint64_t quarters_ = 0;  ///< Quarter periods of CLK1, which are half periods of the oscillator.
  int quarters_to_half_row_ = 0;
  int half_row_ = -1;  ///< Within the frame. The scan starts in the middle of the last row, as FRM rises.
  bool cl2_high_ = false;
  bool m_high_ = false;
  bool head_ = false;
  std::uint64_t selected_ = 0;  ///< Bit 0 is the first stage of the scan.
  sc_core::sc_event frame_started_;
};

}  // namespace lcdvp
