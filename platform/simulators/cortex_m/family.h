// What the STM32 module says of itself: its memories and its parts.
#pragma once

#include <cstdint>

#include "simulators/iss_api.h"

namespace lcdvp::cortex_m {

/// By their place in the manifest.
enum Region : std::uint8_t { kBootAlias, kFlash, kOptionBytes, kRam };

struct Family {
  static const char* mcu_name(unsigned index) { return index == 0 ? "stm32f103" : nullptr; }
  static const char* find_mcu(const char* name);
  /// An Arm ELF names no device.
  static const char* mcu_of_image(const lcdvp_image& /*image*/) { return mcu_name(0); }
};

}  // namespace lcdvp::cortex_m
