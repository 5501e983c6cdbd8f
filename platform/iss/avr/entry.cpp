// The AVR module's side of the C interface.
#include "iss/avr/machine.h"

extern "C" avr_kind_t* avr_kind[];

namespace {

using lcdvp::avr::Machine;

Machine& machine(lcdvp_iss* iss) { return *reinterpret_cast<Machine*>(iss); }

const char* mcu_name(unsigned index) {
  for (avr_kind_t** kind = avr_kind; *kind != nullptr; ++kind) {
    for (const char* name : (*kind)->names) {
      if (name != nullptr && index-- == 0) return name;
    }
  }
  return nullptr;
}

constexpr lcdvp_iss_api kApi{
    LCDVP_ISS_VERSION,
    mcu_name,
    [](const lcdvp_iss_config* config, const lcdvp_iss_host* host) {
      return reinterpret_cast<lcdvp_iss*>(Machine::create(*config, *host).release());
    },
    [](lcdvp_iss* iss) { delete &machine(iss); },
    [](lcdvp_iss* iss, lcdvp_iss_info* info) { machine(iss).describe(*info); },
    [](lcdvp_iss* iss, lcdvp_iss_memory memory, uint32_t address, const uint8_t* bytes, size_t size) {
      machine(iss).load(memory, address, bytes, size);
    },
    [](lcdvp_iss* iss, unsigned port, uint32_t mask) { machine(iss).ports().watch(port, mask); },
    [](lcdvp_iss* iss, int64_t time_ps, lcdvp_stamp* now) { return machine(iss).run_until(time_ps, *now); },
    [](lcdvp_iss* iss) { machine(iss).reset(); },
    [](lcdvp_iss* iss, unsigned port, unsigned bit, int level) { machine(iss).ports().set_input(port, bit, level); },
    [](lcdvp_iss* iss, unsigned channel, uint32_t millivolts) { machine(iss).set_analog(channel, millivolts); },
    [](lcdvp_iss* iss, uint8_t byte) { machine(iss).uarts().receive(byte); },
    [](lcdvp_iss* iss, uint64_t origin, uint32_t* addresses, size_t most) {
      return machine(iss).stamper().call_chain(origin, addresses, most);
    },
};

}  // namespace

extern "C" [[gnu::visibility("default")]] const lcdvp_iss_api* lcdvp_iss_entry() { return &kApi; }
