// The rules on the order of a character controller's instructions and reads.
#pragma once

#include <optional>
#include "lcdvp/character/profile.h"
#include "lcdvp/character/registers.h"
#include "lcdvp/rules/reporter.h"

namespace lcdvp {

class OrderCheck {
 public:
  /// With `from_power_on`, all that the chip has been sent is seen.
  OrderCheck(const CharacterProfile& profile, bool from_power_on) : profile_(&profile), addressed_(!from_power_on) {}

  /// Before it is carried out.
  void on_instruction(Reporter& reporter, Time at, std::uint8_t code, const CharacterRegisters& registers);
  void on_data_write() { stale_ = Stale::after_write; }
  /// Returns whether the datasheet calls its value invalid.
  bool on_data_read(Reporter& reporter, Time at, const CharacterRegisters& registers);
  /// Reports a Function Set that has not turned out to begin a new start.
  void settle(Reporter& reporter);

 private:
  enum class Stale : std::uint8_t { no, after_write, after_cgram_shift };

  void on_function_set(Reporter& reporter, Time at, std::uint8_t code, const CharacterMode& mode);

  const CharacterProfile* profile_;
  Stale stale_ = Stale::no;
  bool addressed_;
  bool has_read_cgram_ = false;
  bool has_function_set_ = false;
  bool past_head_ = false;  ///< Another instruction has come since the start.
  int function_sets_in_a_row_ = 0;
  std::optional<Finding> late_;
};

}  // namespace lcdvp
