// The catalogue of rules that the models check.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace lcdvp {

enum class Severity : std::uint8_t { note, warning, error };

enum class Rule : std::uint8_t {
  power_on,
  busy,
  e_cycle,
  e_width,
  address_setup,
  address_hold,
  data_setup,
  data_hold,
  read_window,
  contention,
  multi_select,
  floating,
  nibble_pair,
  bus_width,
  reset,
  read_mismatch,
  busy_margin,
  power_on_margin,
  ram_address,
  stale_read,
  operating_range,
  drive_timing,
  display_off,
  off_glass,
  text_in_cgram,
  unwritten_ram,
  no_select,
  init_sequence,
  i2c_nack,
  time_order,
  no_traffic,
  pin_taken,
  pin_reserved,
  mcu_stuck,
  mcu_reset,
  not_modelled,
  early_ready,
  wiring,
  undriven_data,
  interrupted_transfer,
  contrast,
  control_character,
  utf_8,
  row_overflow,
  flicker,
  glyph_in_use,
};
constexpr std::size_t kRuleCount = static_cast<std::size_t>(Rule::glyph_in_use) + 1;

/// The symbol of a `wiring` note that voids all other findings of its display.
constexpr const char* kWrongExpander = "expander";
/// That of `wiring` for a driver that polls with R/W tied low, and of `contention` for one that leaves R/W high.
constexpr const char* kWrongReadWrite = "R/W";

struct RuleInfo {
  Rule rule;
  const char* name;
  Severity severity;
  const char* broken_when;
  const char* demand;    ///< What the datasheet asks for.
  const char* on_glass;  ///< What a real module does when the rule is broken.
  const char* fix;
};

const std::array<RuleInfo, kRuleCount>& all_rules();
const RuleInfo& info(Rule rule);
/// The rule's, unless this kind of finding has its own.
const char* usual_fix(Rule rule, std::string_view symbol);
std::optional<Rule> find_rule(std::string_view name);
const char* name_of(Severity severity);

}  // namespace lcdvp
