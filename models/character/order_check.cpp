#include "lcdvp/character/order_check.h"
#include <utility>

namespace lcdvp {

void OrderCheck::on_instruction(Reporter& reporter, Time at, std::uint8_t code, const CharacterRegisters& registers) {
  const Instruction instruction = decode_instruction(code);
  if (instruction == Instruction::function_set) return on_function_set(reporter, at, code, registers.mode);
  if (late_) settle(reporter);
  function_sets_in_a_row_ = 0;
  past_head_ = past_head_ || instruction != Instruction::no_operation;
  switch (instruction) {
    case Instruction::clear_display:
    case Instruction::return_home:
    case Instruction::set_ddram_address: has_read_cgram_ = false; [[fallthrough]];
    case Instruction::set_cgram_address:
      stale_ = Stale::no;
      addressed_ = true;
      break;
    case Instruction::shift:
      if ((code & 0x08) == 0) {
        stale_ = registers.cgram_selected ? Stale::after_cgram_shift : Stale::no;
        addressed_ = true;
      } else if (has_read_cgram_ && profile_->cgram_read_upsets_shift) {
        reporter.report({Rule::init_sequence, at, "display shift"}, [&] {
          return std::string("a display shift after a CGRAM read may not be carried out correctly (") + profile_->name +
                 "); set a DDRAM address first";
        });
      }
      break;
    default: break;
  }
}

// A change of the bus width starts anew, as do the three Function Sets of an initialisation by instruction.
void OrderCheck::on_function_set(Reporter& reporter, Time at, std::uint8_t code, const CharacterMode& mode) {
  has_function_set_ = true;
  const bool eight_bit = (code & 0x10) != 0;
  function_sets_in_a_row_ = eight_bit ? function_sets_in_a_row_ + 1 : 0;
  if (eight_bit != mode.eight_bit || function_sets_in_a_row_ == 3) {
    past_head_ = false;
    late_.reset();
  }
  const bool two_lines = (code & 0x08) != 0;
  const bool changes =
      two_lines != mode.two_lines || ((code & 0x04) != 0 && !two_lines && profile_->font.tall_font) != mode.tall_font;
  const LateFunctionSet rule = profile_->late_function_set;
  if (!past_head_ || late_ || rule == LateFunctionSet::allowed ||
      (rule == LateFunctionSet::may_change_nothing && !changes))
    return;
  late_ = Finding{Rule::init_sequence, at, "late Function Set"};
  late_->origin = reporter.origin();
}

void OrderCheck::settle(Reporter& reporter) {
  const std::optional<Finding> finding = std::exchange(late_, std::nullopt);
  if (!finding) return;
  reporter.report(*finding, [&] {
    return std::string("a Function Set follows other instructions; the model carries it out, but the ") +
           profile_->name +
           (profile_->late_function_set == LateFunctionSet::forbidden ? " takes one then only to change the bus width"
                                                                      : "'s lines and font are fixed by its start");
  });
}

bool OrderCheck::on_data_read(Reporter& reporter, Time at, const CharacterRegisters& registers) {
  has_read_cgram_ = registers.cgram_selected;
  // Before any Function Set, a read is how drivers probe a backpack, and what its pins do as they settle.
  const bool unaddressed = has_function_set_ && !std::exchange(addressed_, true);
  const Stale stale = std::exchange(stale_, Stale::no);
  if (stale == Stale::no && !unaddressed) return false;
  reporter.report({Rule::stale_read, at}, [&] {
    const std::string chip = profile_->name;
    if (stale == Stale::after_write) {
      return "data read after a data write, with no address set between: the " + chip +
             " returns the byte just written (" + to_hex(registers.data_register) + "), not the RAM";
    }
    return stale == Stale::after_cgram_shift
               ? "CGRAM read after a cursor shift, which on the " + chip + " stands in for an address set only in DDRAM"
               : "data read with no address ever set, which the " + chip + " datasheet calls invalid";
  });
  return true;
}

}  // namespace lcdvp
