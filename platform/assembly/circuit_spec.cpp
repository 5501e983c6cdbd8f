#include "assembly/circuit_spec.h"

#include <algorithm>

#include "support/text.h"

namespace lcdvp {

const BoardConfig& DisplaySpec::common() const {
  return std::visit([](const auto& config) -> const BoardConfig& { return config; }, board);
}

BoardConfig& DisplaySpec::common() {
  return std::visit([](auto& config) -> BoardConfig& { return config; }, board);
}

Electrics DisplaySpec::electrics() const {
  return std::visit([](const auto& config) { return config.electrics(); }, board);
}

Connector DisplaySpec::module_connector() const {
  return std::visit([](const auto& config) { return config.connector(); }, board);
}

bool CircuitSpec::names_part(const std::string& source) const {
  const auto is_its = [&](const auto& part) { return starts_with(lower(source), lower(part.name) + '.'); };
  return std::any_of(parts.begin(), parts.end(), is_its);
}

bool CircuitSpec::uses_i2c() const {
  return std::any_of(displays.begin(), displays.end(),
                     [](const DisplaySpec& one) { return one.backpack && one.wiring.empty(); }) ||
         std::any_of(parts.begin(), parts.end(),
                     [](const PartSpec& one) { return one.on_i2c && one.i2c_wiring.empty(); });
}

std::string backpack_name(const CircuitSpec& circuit, std::size_t display) {
  return display == 0 ? "backpack" : circuit.displays[display].name + "-backpack";
}

}  // namespace lcdvp
