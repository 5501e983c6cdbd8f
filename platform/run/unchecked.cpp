#include "run/unchecked.h"

#include <fmt/format.h>

#include "support/text.h"

namespace lcdvp {

std::vector<Unchecked> unchecked_rules(const RunSpec& spec, const Testbench& bench) {
  const bool is_capture = spec.host.kind == HostSpec::Kind::capture;
  bool powers_on = false;
  bool on_bus = false;
  std::uint64_t shown_reads = 0;
  std::uint64_t backpack_reads = 0;
  std::uint64_t unanswered = 0;
  for (std::size_t index = 0; index < bench.display_count(); ++index) {
    const DisplaySpec& display = spec.circuit.displays[index];
    powers_on = powers_on || display.character() != nullptr;
    on_bus = on_bus || display.bus_line;
    const ChipBus& bus = bench.board(index).bus();
    for (std::size_t chip = 0; chip < bus.size(); ++chip) {
      (bus.core(chip).host().observed ? shown_reads : backpack_reads) += bus.decoder(chip).reads();
      unanswered += bus.decoder(chip).unanswered_reads();
    }
  }

  std::vector<Unchecked> unchecked;
  if (is_capture && powers_on && !spec.host.capture.power_on)
    unchecked.push_back({{Rule::power_on}, "the capture does not tell when the display got power; give --power-on"});
  if (spec.host.kind == HostSpec::Kind::program && powers_on && !spec.host.program.startup)
    unchecked.push_back({{Rule::power_on}, "the display is assumed to be powered already; give --startup to check it"});
  if (shown_reads > 0)
    unchecked.push_back(
        {{Rule::contention, Rule::read_window}, "a capture does not show who drives DB, or when the host samples it"});
  if (is_capture && backpack_reads > 0)
    unchecked.push_back({{Rule::read_mismatch}, "reads through an expander are answered by the model"});
  if (unanswered > 0)
    unchecked.push_back({{Rule::read_mismatch},
                         fmt::format("DB is Z or X in {}, so no chip answered there, and the model's own times apply",
                                     count_of(unanswered, "read"))});
  if (on_bus) {
    unchecked.push_back(
        {{Rule::e_cycle, Rule::e_width, Rule::address_setup, Rule::address_hold, Rule::data_setup, Rule::data_hold},
         "the logic that makes E from the bus's strobes is not modelled"});
  }
  return unchecked;
}

}  // namespace lcdvp
