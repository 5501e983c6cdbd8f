#include "mcu/running_firmware.h"

#include "support/error.h"

namespace lcdvp {

RunningFirmware::RunningFirmware(const McuSpec& spec, Time quantum)
    : mcu(spec),
      loop_(circuit, mcu, *this, quantum),
      source_(std::make_shared<FindingSink::Source>([this](bool run_ended) {
        if (run_ended || !is_simulating()) circuit.finish(loop_.now(), run_ended);
      })) {
  if (quantum <= Time{}) throw Error("the quantum must be longer than 0");
}

void RunningFirmware::run() {
  if (sink == nullptr) sink = display_sink();
  if (sink == nullptr) sink = &default_sink_;
  circuit.set_sink(*sink);
  sink->add_source(source_);
  loop_.start();
  loop_.run_until(kNever);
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
