#include "mcu/running_firmware.h"

#include "support/error.h"

namespace lcdvp {

RunningFirmware::RunningFirmware(const McuSpec& spec, Time quantum)
    : mcu(spec),
      loop_(circuit, mcu, *this, quantum),
      source_(std::make_shared<FindingSink::Source>([this](bool run_ended) {
        if (run_ended) return finish();
        if (!is_simulating()) circuit.finish(loop_.now(), false);
      })) {
  if (quantum <= Time{}) throw Error("the quantum must be longer than 0");
}

void RunningFirmware::run() {
  chips_ = find_chips();
  if (sink == nullptr && !chips_.empty()) sink = chips_[0]->core().reporter().sink();
  if (sink == nullptr) sink = &default_sink_;
  circuit.set_sink(*sink);
  sink->add_source(source_);
  loop_.start();
  loop_.run_until(kNever);
}

void RunningFirmware::finish() {
  if (std::exchange(finished_at_, loop_.now()) == loop_.now()) return;
  circuit.finish(loop_.now());
  const Silence why = mcu.silence().value_or(Silence{});
  report_silence(chips_, kernel_.now(), assembly != nullptr ? assembly->silence(why) : why);
}

// A link that waits leaves the simulator in the middle of an instruction, so inputs wait for the quantum's end.
void RunningFirmware::give(const Input& input) {
  mcu.check(input);
  loop_.schedule(loop_.now(), [this, input] { mcu.give(input); });
}

Time RunningFirmware::reached(Time at) {
  sc_core::wait(kernel_.until(at));
  return at;
}

}  // namespace lcdvp
