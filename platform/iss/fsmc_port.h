// Takes an MCU's external memory bus to a display's TLM socket, running ahead of the kernel by up to a quantum.
#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>

#include "iss/iss_api.h"
#include "lcdvp/bus/bus_module.h"
#include "lcdvp/bus/pin_access.h"

namespace lcdvp {

class FsmcPort : public sc_core::sc_module {
 public:
  /// Binds the display's socket. RS is on address line `rs_line`, and the lines above it choose the controller.
  FsmcPort(const sc_core::sc_module_name& name, BusModule& display, unsigned rs_line);
  ~FsmcPort() override { payload_.clear_extension(&origin_); }

  /// Call it from an SC_THREAD. Returns when the display is done, or nothing if no controller has this address.
  std::optional<Time> access(Time at, lcdvp_bus_access& transfer, Origin origin);

 private:
  void start_of_simulation() override;

  tlm_utils::simple_initiator_socket<FsmcPort> socket_{"socket"};
  tlm_utils::tlm_quantumkeeper keeper_;
  KernelTime kernel_;
  unsigned rs_line_;
  unsigned decoded_ = 1;  ///< A mask of the lines that reach the display, from RS up.
  PinAccess origin_;
  tlm::tlm_generic_payload payload_;
};

}  // namespace lcdvp
