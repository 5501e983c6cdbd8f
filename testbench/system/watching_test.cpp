// Watching a run does not change it.
#include <random>
#include <sstream>

#include "shell.h"

namespace lcdvp::test {
namespace {

using Watching = OverBothLinks;
LCDVP_OVER_BOTH_LINKS(Watching);

TEST_P(Watching, NoOutputOptionChangesTheJsonWhateverComesAtAnEdge) {
  std::mt19937 random(15);
  for (const char* firmware : {"hello", "menu"}) {
    const std::string run =
        std::string("lcdvp run $FW/") + firmware + ".elf --wire $WIRE $LINK --startup 0s --for 130ms ";
    ASSERT_THAT(sh(run + "--vcd edges.vcd --trace bus --timescale 1ps"), Exits(0));
    std::istringstream times(sh("sed -n 's/^#//p' edges.vcd").out);
    const std::vector<std::string> edges{std::istream_iterator<std::string>(times), {}};
    ASSERT_GT(edges.size(), 100);

    for (int round = 0; round < 12; ++round) {
      std::string inputs = round % 4 == 3 ? "--stop-on-error " : "";
      for (const char* step : {"press PD7 for 1ms", "uart \"x\"", "reset"})
        inputs += "--at '" + edges[random() % (edges.size() - 1)] + "ps " + step + "' ";
      const std::string command = run + inputs + "--json - ";
      const std::string plain = sh(command).out;
      for (const char* watcher : {"--html p.html", "--log --dots --png p.png", "--vcd t.vcd --trace mcu"})
        ASSERT_EQ(sh(command + watcher).out, plain) << inputs << watcher;
    }
  }
}

}  // namespace

}  // namespace lcdvp::test
