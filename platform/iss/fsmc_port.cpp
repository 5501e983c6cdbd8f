#include "iss/fsmc_port.h"

namespace lcdvp {
namespace {

constexpr Time kQuantum = 1ms;

}  // namespace

FsmcPort::FsmcPort(const sc_core::sc_module_name& name, BusModule& display, unsigned rs_line)
    : sc_module(name), rs_line_(rs_line) {
  socket_.bind(display.socket);
  while (decoded_ < 2 * display.bus().size() - 1) decoded_ = decoded_ << 1 | 1;
  payload_.set_data_length(1);
  payload_.set_streaming_width(1);
  payload_.set_extension(&origin_);
}

void FsmcPort::start_of_simulation() {
  if (keeper_.get_global_quantum() == sc_core::SC_ZERO_TIME) keeper_.set_global_quantum(kernel_.to(kQuantum));
  keeper_.reset();
}

std::optional<Time> FsmcPort::access(Time at, lcdvp_bus_access& transfer, Origin origin) {
  payload_.set_command(transfer.is_write != 0 ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  payload_.set_address(transfer.address >> rs_line_ & decoded_);
  payload_.set_data_ptr(&transfer.data);
  payload_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  origin_.origin = origin;

  sc_core::sc_time delay = kernel_.until(at);
  socket_->b_transport(payload_, delay);
  keeper_.set(delay);
  const Time done = kernel_.from(keeper_.get_current_time());
  if (keeper_.need_sync()) keeper_.sync();
  return payload_.is_response_ok() ? std::optional(done) : std::nullopt;
}

}  // namespace lcdvp
