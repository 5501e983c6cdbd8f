// A thread for a test's script, and a TLM initiator to use in it.
#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <systemc>
#include <tlm>

#include "lcdvp/rules/units.h"

namespace lcdvp::test {

inline sc_core::sc_time kernel_time(Time time) { return {static_cast<double>(time.count()), sc_core::SC_PS}; }

/// Runs a function as an SC_THREAD from the start of the simulation.
class Thread : public sc_core::sc_module {
 public:
  Thread(const sc_core::sc_module_name& name, std::function<void()> body) : sc_module(name), body_(std::move(body)) {
    SC_THREAD(run);
  }
  ~Thread() override { EXPECT_TRUE(finished_) << "the script did not reach its end"; }

 private:
  using SC_CURRENT_USER_MODULE = Thread;

  void run() {
    body_();
    finished_ = true;
  }

  std::function<void()> body_;
  bool finished_ = false;
};

/// Elaborates, and simulates until `body` ends.
inline void simulate(const std::function<void()>& body) {
  const Thread thread("script", [&] {
    body();
    sc_core::sc_pause();
  });
  sc_core::sc_start(100, sc_core::SC_SEC);
}

struct Payload : tlm::tlm_generic_payload {
  Payload(tlm::tlm_command command, std::uint64_t address, std::string data) : bytes(std::move(data)) {
    set_command(command);
    set_address(address);
    set_data_ptr(reinterpret_cast<unsigned char*>(bytes.data()));
    set_data_length(bytes.size());
    set_streaming_width(1);
  }

  std::string bytes;
};

class Initiator : public sc_core::sc_module, public tlm::tlm_bw_transport_if<> {
 public:
  explicit Initiator(const sc_core::sc_module_name& name) : sc_module(name) { socket.bind(*this); }

  tlm::tlm_response_status send(Payload& payload) {
    socket->b_transport(payload, ahead);
    return payload.get_response_status();
  }
  void write(std::uint64_t address, std::string bytes) {
    Payload payload(tlm::TLM_WRITE_COMMAND, address, std::move(bytes));
    EXPECT_EQ(send(payload), tlm::TLM_OK_RESPONSE);
  }
  std::string read(std::uint64_t address, std::size_t count = 1) {
    Payload payload(tlm::TLM_READ_COMMAND, address, std::string(count, '?'));
    EXPECT_EQ(send(payload), tlm::TLM_OK_RESPONSE);
    return payload.bytes;
  }

  /// The bytes that transport_dbg returns.
  std::string peek(std::uint64_t address, std::size_t count = 1) {
    Payload payload(tlm::TLM_READ_COMMAND, address, std::string(count, '?'));
    return payload.bytes.substr(0, socket->transport_dbg(payload));
  }

  void idle(Time time) { ahead += kernel_time(time); }
  void synchronise() { sc_core::wait(std::exchange(ahead, sc_core::SC_ZERO_TIME)); }
  [[nodiscard]] sc_core::sc_time local_time() const { return sc_core::sc_time_stamp() + ahead; }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    EXPECT_EQ(phase, tlm::BEGIN_RESP);
    response_came.notify(delay);
    return backward_answer;
  }
  void invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) override {
    ADD_FAILURE() << "no DMI was granted";
  }

  tlm::tlm_initiator_socket<> socket{"socket"};
  sc_core::sc_time ahead;  ///< Of the kernel.
  sc_core::sc_event response_came;
  tlm::tlm_sync_enum backward_answer = tlm::TLM_COMPLETED;
};

}  // namespace lcdvp::test
