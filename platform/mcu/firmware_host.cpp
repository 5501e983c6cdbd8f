#include "lcdvp/mcu/firmware_host.h"

#include <sysc/kernel/sc_spawn.h>

#include <vector>

#include "iss/mcu.h"
#include "lcdvp/bus/kernel_time.h"
#include "run/backpack_link.h"
#include "support/error.h"

namespace lcdvp {
namespace {

constexpr int kStackSize = 1 << 20;

RunSpec spec_of(const FirmwareConfig& config) {
  if (config.quantum <= Time{}) throw Error("the quantum must be longer than 0");
  RunSpec spec;
  spec.source = config.path;
  spec.mcu.name = config.mcu;
  if (config.clock) spec.mcu.clock = *config.clock;
  spec.mcu.clock_given = config.clock.has_value();
  if (config.startup) spec.mcu.startup = *config.startup;
  if (config.i2c) spec.backpack.emplace().address = *config.i2c;
  // The board is the user's, so it may have any pin.
  add_wires(spec.wiring, config.wire, config.i2c ? spec.connector() : Connector{pin::kScl - 1, 0, 0});
  if ((wired_pins(spec.wiring) & pin::kCs1) != 0) spec.board = GraphicBoardConfig{};
  return spec;
}

}  // namespace

struct FirmwareHost::Parts {
  Parts(const FirmwareConfig& config, Link& display_link)
      : spec(spec_of(config)), mcu("mcu", spec, config.simulators), link(display_link), quantum(config.quantum) {
    if (spec.backpack) backpack.emplace(link, *spec.backpack, false);
  }

  RunSpec spec;
  Mcu mcu;
  Link& link;
  std::optional<BackpackLink> backpack;
  Time quantum;

  /// A link that waits leaves the simulator in the middle of an instruction, so inputs wait for the quantum's end.
  std::vector<std::function<void()>> inputs;
};

FirmwareHost::FirmwareHost(const sc_core::sc_module_name& name, const FirmwareConfig& config, Link& link)
    : sc_module(name), parts_(std::make_unique<Parts>(config, link)) {
  parts_->mcu.on_uart = [this](char byte) {
    if (on_uart) on_uart(byte);
  };
  sc_core::sc_spawn_options options;
  options.set_stack_size(kStackSize);
  sc_core::sc_spawn([this] { run(); }, "run", &options);
}

FirmwareHost::~FirmwareHost() = default;

Host FirmwareHost::host() const { return parts_->mcu.host(); }

void FirmwareHost::send_uart(const std::string& bytes) {
  parts_->mcu.require_uart();
  parts_->inputs.emplace_back([this, bytes] { parts_->mcu.send(bytes); });
}

void FirmwareHost::set_pin(const std::string& name, std::optional<bool> level) {
  parts_->inputs.emplace_back([this, pin = parts_->mcu.input_pin(name), level] { parts_->mcu.set_input(pin, level); });
}

void FirmwareHost::press_reset() {
  parts_->inputs.emplace_back([this] { parts_->mcu.press_reset(); });
}

std::string FirmwareHost::crash() const {
  const auto& crash = parts_->mcu.crash();
  return crash ? crash->cause : "";
}

void FirmwareHost::run() {
  KernelTime kernel;
  parts_->mcu.start(parts_->backpack ? *parts_->backpack : parts_->link);
  for (Time end = parts_->quantum;; end += parts_->quantum) {
    for (const auto& input : std::exchange(parts_->inputs, {})) input();
    if (parts_->mcu.run_until(end)) return;
    wait(kernel.until(end));
  }
}

}  // namespace lcdvp
