// Checks the drive rails of a chip that is on no board: their order, and the voltage across them.
#pragma once

#include <vector>
#include "lcdvp/bus/kernel_time.h"
#include "lcdvp/bus/ports.h"
#include "lcdvp/rules/reporter.h"

namespace lcdvp {

class RailCheck final : public sc_core::sc_module {
 public:
  struct Rail {
    const char* name;
    const VoltageIn* port;
  };

  /// `rails` go from the highest down. The drive voltage is from VDD to the last of them.
  RailCheck(const sc_core::sc_module_name& name, Reporter& reporter, std::vector<Rail> rails, Voltage vdd,
            Range<Voltage> vlcd);

 private:
  using SC_CURRENT_USER_MODULE = RailCheck;

  void watch();
  void check();

  Reporter& reporter_;
  std::vector<Rail> rails_;
  Voltage vdd_;
  Range<Voltage> vlcd_;
  KernelTime kernel_;
  sc_core::sc_event_or_list moved_;
  bool started_ = false;
  bool settled_ = false;
};

}  // namespace lcdvp
