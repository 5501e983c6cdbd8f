// The kinds of part that --part can add, displays aside.
#pragma once

#include <string>
#include <vector>

#include "assembly/circuit_spec.h"
#include "support/error.h"

namespace lcdvp {

/// The `key=value`s of one --part.
class PartKeys {
 public:
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  explicit PartKeys(Pairs pairs) : pairs_(std::move(pairs)) {}

  /// Takes a key out and parses its value, or returns `otherwise`. Those that are left are pins.
  template <class Value, class Parser>
  Value take(const char* key, Value otherwise, Parser parser) {
    const std::optional<std::string> text = take_text(key);
    return text ? at_line(key, [&] { return static_cast<Value>(parser(*text)); }) : otherwise;
  }

  [[nodiscard]] const Pairs& rest() const { return pairs_; }
  /// Every key that has been asked for.
  [[nodiscard]] const std::vector<std::string>& known() const { return known_; }

 private:
  std::optional<std::string> take_text(const char* key);

  Pairs pairs_;
  std::vector<std::string> known_;
};

struct PartKind {
  using Maker = std::function<std::unique_ptr<Part>()>;

  const char* name;
  const char* help;
  /// Takes its own keys. Throws an Error.
  Maker (*read)(PartKeys& keys);
};

const std::vector<PartKind>& part_kinds();

/// Throws an Error that lists the keys and the pins.
PartSpec read_part(const std::string& name, const PartKind& kind, PartKeys keys, const std::string& line);

/// Throws an Error that says where a PCF8574 can be.
std::uint8_t parse_pcf8574_address(const std::string& text);

}  // namespace lcdvp
