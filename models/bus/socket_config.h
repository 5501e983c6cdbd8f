// The parameters of a chip's or a board's TLM socket.
#pragma once

#include <cstdint>

namespace lcdvp {

/// What a busy chip does with a register access other than a status read.
enum class BusyPolicy : std::uint8_t {
  strict,  ///< Reports and drops it, as on the pins.
  stall,   ///< Adds the wait to the delay.
};

struct SocketConfig {
  BusyPolicy busy_policy = BusyPolicy::strict;
  std::uint64_t stride = 1;  ///< The distance between two registers.
};

}  // namespace lcdvp
