#include <unicorn/unicorn.h>
#include <algorithm>
#include <cctype>
#include "simulators/cortex_m/series.h"

namespace lcdvp::cortex_m {

// Name, Unicorn's model, CPUID, priority bits, cycles of a branch and of an entry, ARMv7-M, FPU.
const Core kCortexM0{"Cortex-M0", UC_CPU_ARM_CORTEX_M0, 0x410CC200, 0xC0, 2, 16, false, false};
const Core kCortexM0Plus{"Cortex-M0+", UC_CPU_ARM_CORTEX_M0, 0x410CC601, 0xC0, 1, 15, false, false};
const Core kCortexM3{"Cortex-M3", UC_CPU_ARM_CORTEX_M3, 0x411FC231, 0xF0, 1, 12, true, false};
const Core kCortexM4{"Cortex-M4", UC_CPU_ARM_CORTEX_M4, 0x410FC241, 0xF0, 1, 12, true, true};

// The first of each series is its largest.
const std::vector<Part>& parts() {
  static const std::vector<Part> kParts{
      // Name, series, KiB of flash, of SRAM and of the second SRAM, DMA1's channels.
      {"stm32f103", series_f1, 1024, 96},        {"stm32f100", series_f1, 512, 32},
      {"stm32f101", series_f1, 1024, 80},        {"stm32f0", series_f0, 256, 32},
      {"stm32f030", series_f0, 256, 32},         {"stm32f031", series_f0, 32, 4},
      {"stm32f042", series_f0, 32, 6},           {"stm32f051", series_f0, 64, 8},
      {"stm32f070", series_f0, 128, 16},         {"stm32f072", series_f0, 128, 16},
      {"stm32f091", series_f0, 256, 32},         {"stm32f3", series_f3, 512, 64, 16},
      {"stm32f301", series_f3, 64, 16},          {"stm32f302", series_f3, 512, 64},
      {"stm32f303", series_f3, 512, 64, 16},     {"stm32f334", series_f3, 64, 12, 4},
      {"stm32f4", series_f4, 2048, 192, 64},     {"stm32f401", series_f4, 512, 96},
      {"stm32f405", series_f4, 1024, 128, 64},   {"stm32f407", series_f4, 1024, 128, 64},
      {"stm32f410", series_f4, 128, 32},         {"stm32f411", series_f4, 512, 128},
      {"stm32f429", series_f4, 2048, 192, 64},   {"stm32f446", series_f4, 512, 128},
      {"stm32g0", series_g0, 512, 144},          {"stm32g030", series_g0, 64, 8},
      {"stm32g031", series_g0, 64, 8},           {"stm32g070", series_g0, 128, 36},
      {"stm32g071", series_g0, 128, 36},         {"stm32g0b1", series_g0, 512, 144},
      {"stm32g4", series_g4, 512, 128, 32, 8},   {"stm32g431", series_g4, 128, 32, 10, 6},
      {"stm32g474", series_g4, 512, 128, 32, 8}, {"stm32g491", series_g4, 512, 112, 16, 8},
      {"stm32l4", series_l4, 1024, 320, 64},     {"stm32l412", series_l4, 128, 40, 8},
      {"stm32l431", series_l4, 256, 64, 16},     {"stm32l432", series_l4, 256, 64, 16},
      {"stm32l433", series_l4, 256, 64, 16},     {"stm32l452", series_l4, 512, 160, 32},
      {"stm32l475", series_l4, 1024, 96, 32},    {"stm32l476", series_l4, 1024, 96, 32},
      {"stm32l496", series_l4, 1024, 320, 64},
  };
  return kParts;
}

// The letters after a part's number give only the package and the size of the flash.
const Part* find_part(std::string_view name) {
  constexpr std::size_t kWithNumber = std::string_view("stm32f103").size();
  const auto found = std::find_if(parts().begin(), parts().end(),
                                  [&](const Part& part) { return name.substr(0, kWithNumber) == part.name; });
  return found != parts().end() ? &*found : nullptr;
}

std::vector<const Part*> largest_parts() {
  std::vector<const Part*> largest;
  for (const Part& part : parts()) {
    if (largest.empty() || largest.back()->series != part.series) largest.push_back(&part);
  }
  return largest;
}

}  // namespace lcdvp::cortex_m
