// The SystemC module around an instruction-set simulator: firmware on one side, a link to the display on the other.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <systemc>

#include "iss/firmware.h"
#include "iss/mcu_pins.h"
#include "run/run_spec.h"
#include "run/source.h"

namespace lcdvp {

class Mcu : public sc_core::sc_module, public Source {
 public:
  struct Crash {
    Time at;
    std::string cause;
    Origin origin;
  };

  /// Loads the firmware and checks the wiring. Throws an Error. `iss_folder` is as for load_iss().
  Mcu(const sc_core::sc_module_name& name, const RunSpec& spec, const std::string& iss_folder = "");

  [[nodiscard]] Host host() const override;
  [[nodiscard]] std::string description() const override;
  [[nodiscard]] std::vector<std::string> notices() const override { return notices_; }
  [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_; }
  void start(Link& link) override;
  std::optional<Time> run_until(Time end) override;

  [[nodiscard]] McuPin pin(const std::string& name) const;

  /// Throw an Error unless the MCU has this input free.
  [[nodiscard]] McuPin input_pin(const std::string& name) const;
  void require_analog(unsigned channel) const;
  void require_uart() const;

  /// `level` is unset to let go of the pin.
  void set_input(McuPin pin, std::optional<bool> level);
  void set_analog(unsigned channel, Voltage voltage);
  void send(std::string_view bytes);
  void press_reset() { api_.reset(iss_.get()); }

  std::function<void(char)> on_uart;

  /// Serves the external memory bus. Returns when the device is done, or nothing if there is none at the address.
  std::function<std::optional<Time>(Time at, lcdvp_bus_access& access, Origin origin)> on_bus_access;

  [[nodiscard]] const std::optional<Crash>& crash() const { return crash_; }
  [[nodiscard]] bool has_symbols() const { return is_elf_; }
  [[nodiscard]] std::vector<std::uint32_t> call_chain(Origin origin) const;

 private:
  /// The display's pins that hang on one of the MCU's ports.
  struct Port {
    std::array<PinMask, 32> pins{};
    std::uint32_t wired = 0;
    std::uint32_t driven = 0;
    std::uint32_t high = 0;

    [[nodiscard]] PinMask pins_of(std::uint32_t bits) const;
  };

  Mcu(const sc_core::sc_module_name& name, const RunSpec& spec, const Firmware& firmware,
      const std::string& iss_folder);

  void choose_mcu(const Firmware& firmware, const RunSpec& spec);
  lcdvp_iss_host callbacks();
  void load(const std::vector<Firmware::Segment>& segments, lcdvp_iss_memory memory, const std::string& path);
  void connect(const RunSpec& spec);
  void join(McuPin own, PinMask display_pin);
  void pins_changed(const lcdvp_stamp& stamp, unsigned number, std::uint32_t driven, std::uint32_t high);
  std::uint32_t pins_sampled(const lcdvp_stamp& stamp, unsigned number, std::uint32_t mask, std::uint32_t levels);
  Time bus_accessed(const lcdvp_stamp& stamp, lcdvp_bus_access& access);

  McuSpec spec_;
  Family family_;
  Time startup_;
  const lcdvp_iss_api& api_;
  std::unique_ptr<lcdvp_iss, void (*)(lcdvp_iss*)> iss_;
  lcdvp_iss_info info_{};
  bool is_elf_ = false;
  std::vector<std::string> notices_;
  std::vector<std::string> warnings_;
  bool missed_on_bus_ = false;

  Link* link_ = nullptr;
  std::array<Port, LCDVP_ISS_PORTS> ports_;
  Pins tied_;
  Pins pins_;
  std::optional<Crash> crash_;
};

}  // namespace lcdvp
