#include "lcdvp/kit/tlm_link.h"

namespace lcdvp {

TlmLink::TlmLink(const sc_core::sc_module_name& name, BusModule& display) : sc_module(name), chips_(display.bus()) {
  socket_.bind(static_cast<tlm::tlm_bw_transport_if<>&>(*this));
  socket_.bind(display.socket);
  payload_.set_command(tlm::TLM_IGNORE_COMMAND);
  payload_.set_extension(&access_);
}

void TlmLink::send(Time at, PinAccess::Kind kind, Origin origin) {
  access_.kind = kind;
  access_.origin = origin;
  payload_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  sc_core::sc_time delay = kernel_.until(at);
  socket_->b_transport(payload_, delay);
}

void TlmLink::drive(Time at, const Pins& pins, Origin origin) {
  // Field by field, since a copy of the whole would wait for the narrow stores that have just built it.
  access_.pins.high = pins.high;
  access_.pins.driven = pins.driven;
  access_.pins.unknown = pins.unknown;
  send(at, PinAccess::Kind::drive, origin);
}

Pins TlmLink::sample(Time at, PinMask mask, Origin origin) {
  access_.mask = mask;
  send(at, PinAccess::Kind::sample, origin);
  return access_.pins;
}

void TlmLink::reset_host(Time at, const Pins& pins) {
  access_.pins = pins;
  send(at, PinAccess::Kind::reset_host, 0);
}

}  // namespace lcdvp
