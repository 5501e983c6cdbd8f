#include "lcdvp/circuit/part.h"

#include <sstream>
#include <tuple>

#include "lcdvp/bus/pin_names.h"
#include "lcdvp/circuit/circuit.h"

namespace lcdvp {

Part& Part::operator=(const Part& other) {
  if (this != &other) std::tie(pins_, reporter_, output_) = std::tie(other.pins_, other.reporter_, other.output_);
  return *this;
}

PinMask Part::find_pin(std::string_view name) const {
  const std::string plain = squeeze(name);
  for (std::size_t number = 0; number < pins_.size() && !plain.empty(); ++number) {
    std::istringstream names(pins_[number].name + ' ' + pins_[number].aliases);
    for (std::string one; names >> one;) {
      if (plain == squeeze(one)) return pin::bit(number);
    }
  }
  return 0;
}

std::vector<Part::PinName> Part::numbered(const std::string& stem, unsigned count) {
  std::vector<PinName> names(count);
  for (unsigned number = 0; number < count; ++number) names[number].name = stem + std::to_string(number);
  return names;
}

void Part::wake_at(Time at) {
  wake_at_ = at;
  if (circuit_ == nullptr) return;
  circuit_->find_next_wake();
  if (circuit_->on_wake_set) circuit_->on_wake_set(at);
}

}  // namespace lcdvp
