#include "scenario/scripted_bus.h"

#include <fmt/format.h>

#include <algorithm>

namespace lcdvp {
namespace {

/// Between the bytes of one step: enough for any chip at its slowest, after anything but Clear and Home.
constexpr Time kGapWithinStep = 100us;

constexpr const char* kStillBusy = "the busy flag was still set after 100 ms";

}  // namespace

void ScriptedBus::start(Link& link) {
  master_ = std::make_unique<BusMaster>(link);
  const bool only_one = spec_.graphic() != nullptr && spec_.graphic()->select == Select::coded;
  select(only_one ? 1 : (1U << spec_.common().panel.controllers()) - 1);
}

std::optional<Time> ScriptedBus::run_until(Time end) {
  master_->wait(std::max(end - master_->now(), Time{}));
  return std::nullopt;
}

void ScriptedBus::select(unsigned chips) {
  selected_ = chips;
  if (spec_.graphic() == nullptr) {
    master_->enable = chips * pin::kE;
    return master_->begin();
  }
  const Select level = spec_.graphic()->select;
  const unsigned coded = chips == 0 ? 3 : chips >> 1;
  const unsigned lines = level == Select::high ? chips : level == Select::low ? ~chips : coded;
  master_->set(15 * pin::kCs1, (lines & 15) * pin::kCs1);
}

// Each selected chip in turn, since only one may answer.
bool ScriptedBus::poll() {
  const unsigned chips = selected_;
  bool ready = true;
  for (unsigned chip = 1; chip <= chips; chip <<= 1) {
    if ((chips & chip) == 0) continue;
    select(chip);
    ready = master_->poll() && ready;
  }
  select(chips);
  return ready;
}

std::string ScriptedBus::perform(const Step& step) {
  if (step.kind == Step::Kind::poll) return poll() ? "" : kStillBusy;
  if (step.kind == Step::Kind::select) {
    select(step.number);
    return "";
  }
  const std::size_t count = std::max<std::size_t>(step.bytes.size(), step.kind == Step::Kind::read ? 1 : 0);
  for (std::size_t index = 0; index < count; ++index) {
    if (std::string fault = transfer(step, index); !fault.empty()) return fault;
    // Half a byte cannot be followed by a status read.
    if (spec_.polls && step.kind != Step::Kind::nibble) {
      if (!poll()) return kStillBusy;
    } else {
      master_->wait(spec_.pace.value_or(index + 1 < count ? kGapWithinStep : Time{}));
    }
  }
  return "";
}

std::string ScriptedBus::transfer(const Step& step, std::size_t index) {
  if (step.kind == Step::Kind::read) {
    const std::uint8_t value = master_->read(step.target);
    if (step.bytes.empty() || value == step.bytes[index]) return "";
    return fmt::format("the read gave {}, not {}", to_hex(value), to_hex(step.bytes[index]));
  }
  const std::uint8_t value = step.bytes[index];
  if (step.kind == Step::Kind::nibble) {
    master_->nibble(value, step.target);
    master_->four_bit = true;
    return "";
  }
  master_->write(step.target, value);
  const bool sets_width = spec_.graphic() == nullptr && step.target == Register::instruction &&
                          decode_instruction(value) == Instruction::function_set;
  if (sets_width) master_->four_bit = (value & 0x10) == 0;
  return "";
}

}  // namespace lcdvp
