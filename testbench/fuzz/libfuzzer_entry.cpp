// libFuzzer's way in. One executable serves every target; $LCDVP_FUZZ_TARGET chooses.
#include <cstdint>
#include <cstdlib>

#include "targets.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const kName = std::getenv("LCDVP_FUZZ_TARGET");
  static const lcdvp::FuzzTarget kTarget = lcdvp::fuzz_targets().at(kName != nullptr ? kName : "vcd");
  kTarget(std::string(data, data + size));
  return 0;
}

// SystemC's library refers to this, though libFuzzer has the main().
extern "C" int sc_main(int /*argc*/, char* /*argv*/[]) { return 1; }
