// The inside of a FirmwareModule: the MCU, its circuit, and the run loop, kept in step with a user's kernel.
#pragma once

#include "lcdvp/bus/kernel_time.h"
#include "lcdvp/rules/sc_report_sink.h"
#include "mcu/mcu_host.h"
#include "output/platform_host.h"

namespace lcdvp {

class RunningFirmware final : private RunLoop::Owner, public PlatformHost {
 public:
  /// Throws an Error.
  RunningFirmware(const McuSpec& spec, Time quantum);

  /// The body of an SC_THREAD.
  void run();
  /// Throws an Error if the MCU cannot take it.
  void give(const Input& input);
  void finish() { circuit.finish(loop_.now()); }

  McuHost mcu;
  Circuit circuit;
  FindingSink* sink = nullptr;
  /// Where the display's findings go, once the design is elaborated; null if there is no display to be found.
  std::function<FindingSink*()> display_sink;

 private:
  Time reached(Time at) override;
  [[nodiscard]] std::optional<CrashReport> crash() const override { return mcu.crash(); }

  RunLoop loop_;
  KernelTime kernel_;
  ScReportSink default_sink_;
  std::shared_ptr<FindingSink::Source> source_;
};

/// From either of the public configurations.
template <class Config>
McuSpec mcu_spec_of(const Config& config) {
  McuSpec spec;
  spec.firmware = config.path;
  spec.name = config.mcu;
  spec.clock = config.clock;
  spec.startup = config.startup;
  spec.trace_calls = config.call_chains;
  spec.simulators = config.simulators;
  return spec;
}

}  // namespace lcdvp
