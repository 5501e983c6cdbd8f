// The names of the STM32F103's registers, for the notes on those that are not modelled.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace lcdvp::cortex_m {

/// "SPI1_CR1", or "USB + 0x40" for a register whose name is not listed. Nothing where the MCU has no peripheral.
std::optional<std::string> register_name(std::uint32_t address);

}  // namespace lcdvp::cortex_m
