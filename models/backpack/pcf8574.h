// The PCF8574 as a SystemC module, and the backpack that carries it.
//
// scl, sda:  open drain; Z reads as high, since the bus has pull-ups
// p[0..7]:   quasi-bidirectional; a 0 is driven, and a 1 is Z, which reads as high unless something pulls it down
#pragma once

#include "lcdvp/backpack/pcf8574_core.h"
#include "lcdvp/backpack/pin_map.h"
#include "lcdvp/bus/bus_module.h"

namespace lcdvp {

class PCF8574 : public TracedModule {
 public:
  LogicIn scl{"scl"};
  LogicInOut sda{"sda"};
  sc_core::sc_vector<LogicInOut> p{"p", 8};

  explicit PCF8574(const sc_core::sc_module_name& name, std::uint8_t address = 0x27);

  void set_sink(FindingSink& sink) { core_.reporter().set_sink(&sink); }

  /// Ends a run: reports an address that got no answer.
  void finish() { core_.finish(); }

 protected:
  void before_end_of_elaboration() override;

  /// Hooks for a module that knows more about the pins than signals show.
  virtual void on_latch(std::uint8_t /*latch*/) {}
  virtual std::uint8_t read_pins();

  Pcf8574Core core_;
  KernelTime kernel_;
  Straps straps_;

 private:
  using SC_CURRENT_USER_MODULE = PCF8574;
  void on_bus();

  ScReportSink default_sink_;
  int driven_latch_ = -1;
};

/// A PCF8574 wired to a character chip or board. Bind only `scl` and `sda`. It tells the display of its pull-ups
/// through the side interface, since E has none of its own.
class Backpack : public PCF8574 {
 public:
  Backpack(const sc_core::sc_module_name& name, BusModule& display, std::uint8_t address = 0x27,
           const BackpackMap& map = kBackpackMaps[0]);

  [[nodiscard]] bool backlight() const { return map_.backlight(core_.latch()); }

 private:
  void on_latch(std::uint8_t latch) override;
  std::uint8_t read_pins() override;

  BusModule& display_;
  BackpackMap map_;
  sc_core::sc_vector<sc_core::sc_signal_resolved> wires_{"wire", 8};
};

}  // namespace lcdvp
