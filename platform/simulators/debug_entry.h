// A simulator's side of the debug interface, over its class.
#pragma once

#include <utility>
#include "simulators/iss_api.h"

namespace lcdvp {

/// What a simulator keeps of its debugger.
struct DebugHook {
  /// Call it before an instruction, or in a sleep, while `attention` is not LCDVP_NEVER.
  lcdvp_go call(std::uint32_t pc, std::uint32_t last_pc) {
    if (attention == LCDVP_ONCE) attention = LCDVP_NEVER;
    return debugger.before_instruction(debugger.context, pc, last_pc);
  }

  lcdvp_debugger debugger{};
  lcdvp_attention attention = LCDVP_NEVER;
};

template <class Machine>
constexpr lcdvp_debug_api debug_api_of(unsigned pc_register, std::uint32_t code_mask, bool watches_early) {
  return {
      pc_register,
      code_mask,
      watches_early ? 1 : 0,
      [](lcdvp_iss* iss) { return reinterpret_cast<Machine*>(iss)->target_description(); },
      [](lcdvp_iss* iss, const lcdvp_debugger* debugger) { reinterpret_cast<Machine*>(iss)->attach(*debugger); },
      [](lcdvp_iss* iss, lcdvp_attention attention) { reinterpret_cast<Machine*>(iss)->attend(attention); },
      [](lcdvp_iss* iss) { return reinterpret_cast<Machine*>(iss)->time_ps(); },
      [](lcdvp_iss* iss, unsigned number, uint8_t* bytes, int writes) {
        return reinterpret_cast<Machine*>(iss)->access_register(number, bytes, writes != 0);
      },
      [](lcdvp_iss* iss, uint32_t address, uint8_t* byte) {
        return reinterpret_cast<Machine*>(iss)->peek(address, *byte) ? 1 : 0;
      },
      [](lcdvp_iss* iss, uint32_t address, const uint8_t* bytes, size_t size) {
        return reinterpret_cast<Machine*>(iss)->poke(address, bytes, size) ? 1 : 0;
      },
      [](lcdvp_iss* iss) { return reinterpret_cast<Machine*>(iss)->next_access(); },
  };
}

}  // namespace lcdvp
