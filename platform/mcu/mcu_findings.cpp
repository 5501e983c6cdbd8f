// What an MCU says of its run: its own findings, its state at the end, and why a display may have heard nothing.
#include <fmt/format.h>

#include <set>

#include "mcu/mcu_host.h"
#include "support/text.h"

namespace lcdvp {
namespace {

Rule rule_of(lcdvp_note kind) {
  switch (kind) {
    case LCDVP_PIN_TAKEN: return Rule::pin_taken;
    case LCDVP_PIN_RESERVED: return Rule::pin_reserved;
    case LCDVP_MCU_RESET: return Rule::mcu_reset;
    case LCDVP_MCU_STUCK: return Rule::mcu_stuck;
    default: return Rule::not_modelled;
  }
}

/// A finding's symbol must last as long as any log does.
const char* lasting(const char* symbol) {
  static std::set<std::string, std::less<>> symbols;
  const auto known = symbols.find(symbol);
  return (known != symbols.end() ? *known : *symbols.emplace(symbol).first).c_str();
}

}  // namespace

void McuHost::noted(const lcdvp_stamp& stamp, lcdvp_note kind, const char* subject, const char* text) {
  if (kind == LCDVP_WARNING) return warnings_.push_back(text);
  if (circuit_ == nullptr || circuit_->halted()) return;
  stuck_ = stuck_ || kind == LCDVP_MCU_STUCK;
  Finding finding{rule_of(kind), Time{stamp.time_ps}, lasting(subject)};
  finding.origin = stamp.origin;
  ports_[0]->reporter().report(finding, [text] { return text; });
}

void McuHost::i2c_refused(const lcdvp_stamp& stamp, std::uint8_t address) {
  if (!circuit_->halted()) stray_calls_.add_refusal(Time{stamp.time_ps}, address, stamp.origin);
}

lcdvp_iss_info McuHost::info_now() const {
  lcdvp_iss_info now{};
  api_.describe(iss_.get(), &now);
  return now;
}

std::optional<McuState> McuHost::state() const {
  const lcdvp_iss_info now = info_now();
  return McuState{now.pc, now.asleep != 0, now.slept != 0};
}

std::optional<Silence> McuHost::silence() const {
  const lcdvp_iss_info now = info_now();
  if (crash_) return Silence{"the firmware crashed first"};
  if (reached_ <= startup_) {
    return Silence{
        fmt::format("the run ended while the MCU was still in reset, which it leaves at {}; give a longer --for",
                    to_text(startup_))};
  }

  if (stuck_) return Silence{"the firmware got stuck first", "", now.origin};
  Silence why{"", "", now.origin};
  if (Time{now.out_of_reset_ps} >= reached_) why.origin = 0;
  std::vector<std::string> stray;
  for (const auto& [name, part_pin] : all_pins()) {
    const auto port = std::find_if(ports_.begin(), ports_.end(),
                                   [&, part = part_pin.part](const auto& one) { return one.get() == part; });
    if ((now.pulsed[port - ports_.begin()] & ~(*port)->use.watched & part_pin.pin) != 0) stray.push_back(name);
  }
  if (missed_on_bus_ && (stray.empty() || simulator_.manifest.bus_has_ram == 0)) {
    why.hint = fmt::format("the firmware uses the {}, and nothing answers there", simulator_.manifest.bus);
  } else if (!stray.empty()) {
    why.hint = fmt::format("the firmware pulses {}, which nothing is wired to", list_of(stray, "and"));
  } else if (std::all_of(std::begin(now.pulsed), std::end(now.pulsed), [](std::uint32_t pins) { return pins == 0; })) {
    why.hint = "the firmware has not pulsed any pin yet, so it may need a longer --for";
  }
  if (now.used_i2c != 0) {
    why.hint = "the firmware uses the I2C bus; for a backpack, give --i2c";
  }
  return why;
}

}  // namespace lcdvp
