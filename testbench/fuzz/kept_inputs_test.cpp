// Runs the inputs under inputs/<target>/ without libFuzzer. A name that starts with "good" is one to accept, and any
// other is one to refuse.
#include <gmock/gmock.h>

#include <filesystem>

#include "support/input_file.h"
#include "support/text.h"
#include "targets.h"

namespace lcdvp {
namespace {

TEST(KeptInputs, AreAcceptedOrRefusedAsTheirNamesSay) {
  for (const auto& [name, target] : fuzz_targets()) {
    int accepted = 0;
    for (const auto& file : std::filesystem::directory_iterator(std::filesystem::path(LCDVP_FUZZ_INPUTS) / name)) {
      SCOPED_TRACE(file.path().string());
      const bool is_good = starts_with(file.path().filename().string(), "good");
      EXPECT_EQ(target(read_file(file.path(), 1 << 20)), is_good);
      accepted += is_good ? 1 : 0;
    }
    EXPECT_GT(accepted, 0) << name << " has no input that gets past its checks";
  }
}

}  // namespace
}  // namespace lcdvp
