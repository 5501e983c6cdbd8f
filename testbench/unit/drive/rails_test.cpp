// The drive rails of bare chips, and the NJU6466's doubler.
#include <deque>
#include "drive/bench.h"
#include "lcdvp/character/controller.h"
#include "lcdvp/graphic/nt7108.h"

namespace lcdvp::bench {
namespace {

template <class Kind>
struct Railed {
  Kind chip{sc_core::sc_gen_unique_name("chip")};
  sc_core::sc_vector<Volts> rails{sc_core::sc_gen_unique_name("v"), 5};
  FindingLog log;

  void set(const std::vector<VoltageIn*>& ports, const std::vector<double>& volts) {
    chip.set_sink(log);
    for (std::size_t rail = 0; rail < ports.size(); ++rail) {
      ports[rail]->bind(rails[rail]);
      rails[rail].write(volts[rail]);
    }
  }
};

TEST(Rails, OfABareChipMustBeInOrderAndInRange) {
  const std::vector<std::pair<std::vector<double>, int>> character{{{4, 3, 2, 1, -5}, 0},    {{4, 3, 2, 1, -5.01}, 1},
                                                                   {{4, 3, 3, 2.5, 2}, 0},   {{4, 3, 3, 2.5, 2.01}, 1},
                                                                   {{-21, 3, 2, 1, -20}, 2}, {{5.1, 3, 2, 1, 0}, 1}};
  const std::vector<std::pair<std::vector<double>, int>> graphic{
      {{5, 3, -1, -12}, 0}, {{5, 3, -1, -30}, 1}, {{5, 3, -1, -3}, 0}, {{5, 3, -1, -2.9}, 1}, {{5, -1, 3, -4}, 1}};
  std::deque<Railed<ST7066U>> controllers(character.size());
  std::deque<Railed<KS0108B>> drivers(graphic.size());
  for (std::size_t n = 0; n < character.size(); ++n) {
    ST7066U& chip = controllers[n].chip;
    controllers[n].set({&chip.v1, &chip.v2, &chip.v3, &chip.v4, &chip.v5}, character[n].first);
  }
  for (std::size_t n = 0; n < graphic.size(); ++n) {
    KS0108B& chip = drivers[n].chip;
    drivers[n].set({&chip.v0, &chip.v2, &chip.v3, &chip.v5}, graphic[n].first);
  }
  pass(1us);
  for (std::size_t n = 0; n < character.size(); ++n)
    EXPECT_EQ(controllers[n].log.count(Rule::operating_range), character[n].second) << n;
  for (std::size_t n = 0; n < graphic.size(); ++n)
    EXPECT_EQ(drivers[n].log.count(Rule::operating_range), graphic[n].second) << n;

  controllers[0].rails[4].write(-20);
  pass(1us);
  EXPECT_EQ(controllers[0].log.count(Rule::operating_range), 1) << "a later change counts too";
}

TEST(Doubler, GivesNineAndAHalfVoltsFromFive) {
  NJU6466 chip("chip");
  Volts vci("vci"), vout("vout");
  chip.vci(vci);
  chip.vout(vout);
  for (const auto& [in, out] : {std::pair{5.0, -4.5}, {3.0, -0.7}}) {
    vci.write(in);
    pass(1us);
    EXPECT_NEAR(vout.read(), out, 1e-9);
  }
}

}  // namespace
}  // namespace lcdvp::bench
