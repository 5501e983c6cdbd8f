#include "lcdvp/mcu/firmware_host.h"

#include "assembly/assembly.h"
#include "lcdvp/circuit/link_parts.h"
#include "mcu/running_firmware.h"

namespace lcdvp {
namespace {

CircuitSpec circuit_of(const FirmwareConfig& config) {
  DisplaySpec display;
  if (config.i2c) display.backpack.emplace().address = *config.i2c;
  // The display is the user's, so it may have any pin.
  add_wires(display.wiring, config.wire, config.i2c ? display.connector() : Connector{pin::kScl - 1, 0, 0});
  if ((wired_pins(display.wiring) & pin::kCs1) != 0) display.board = GraphicBoardConfig{};
  return {{display}};
}

}  // namespace

struct FirmwareHost::Parts {
  Parts(const FirmwareConfig& config, Link& link, RunningFirmware& firmware)
      : display(link), assembly(circuit_of(config), firmware.mcu, {&display}, firmware.circuit) {}

  LinkedPart display;
  Assembly assembly;
};

FirmwareHost::FirmwareHost(const sc_core::sc_module_name& name, const FirmwareConfig& config, Link& link)
    : FirmwareModule(name, std::make_unique<RunningFirmware>(mcu_spec_of(config), config.quantum)),
      parts_(std::make_unique<Parts>(config, link, *firmware_)) {
  firmware_->assembly = &parts_->assembly;
  firmware_->find_chips = [&link] {
    const ChipBus* bus = link.find_chips();
    return bus != nullptr ? bus->decoders() : std::vector<StrobeDecoder*>{};
  };
}

FirmwareHost::~FirmwareHost() = default;

}  // namespace lcdvp
