// A block of memory-mapped registers.
#pragma once

#include <optional>

#include "simulators/cortex_m/system.h"

namespace lcdvp::cortex_m {

class Peripheral {
 public:
  virtual ~Peripheral() = default;

  /// Nothing, or false, if the word at `offset` is not modelled.
  virtual std::optional<std::uint32_t> read(std::uint32_t offset) = 0;
  virtual bool write(std::uint32_t offset, Store store) = 0;

  /// By its bit in RCC_APBxRSTR.
  virtual void reset() {}

  /// Whether only the firmware can change its registers now.
  [[nodiscard]] virtual bool stands_still() const { return false; }
  /// Catches up with the present cycle and raises its interrupts. Returns when it next may raise one.
  virtual Cycle update() { return kNoEvent; }
};

}  // namespace lcdvp::cortex_m
