// All of the STM32F103's registers, as they come out of a reset, and the way from an address to them.
#pragma once

#include <map>
#include <memory>

#include "simulators/cortex_m/fsmc.h"
#include "simulators/cortex_m/gpio.h"
#include "simulators/cortex_m/nvic.h"
#include "simulators/cortex_m/progress.h"

namespace lcdvp::cortex_m {

class Peripherals {
 public:
  static constexpr unsigned kUsarts = 5;

  Peripherals(System& system, Rcc::Cause cause);

  /// Addresses are those of words.
  std::uint32_t read(std::uint32_t address);
  void write(std::uint32_t address, Store store);

  /// Brings all up to the present cycle, and returns that of the next event.
  Cycle update();

  /// Empty unless the firmware polls a register that will not change.
  [[nodiscard]] std::string why_waiting() const;

  Progress& progress() { return progress_; }
  Nvic& nvic() { return nvic_; }
  Fsmc& fsmc() { return fsmc_; }

 private:
  struct Mapping {
    std::uint32_t start;
    std::uint32_t size;
    Peripheral* peripheral;
    std::string name{};
    std::optional<Gate> gate{};
  };

  template <class Kind, class... Arguments>
  void add(std::uint32_t start, std::string name, Gate gate, Arguments&&... arguments) {
    owned_.push_back(std::make_unique<Kind>(system_, std::forward<Arguments>(arguments)...));
    map_.push_back({start, 0x400, owned_.back().get(), std::move(name), gate});
  }

  [[nodiscard]] const Mapping* find(std::uint32_t address) const;
  [[nodiscard]] bool is_clocked(const Mapping& mapping) const { return !mapping.gate || rcc_.is_on(*mapping.gate); }
  [[nodiscard]] bool is_in_reset(const Mapping& mapping) const {
    return mapping.gate && rcc_.holds_in_reset(*mapping.gate);
  }
  void apply_resets();
  std::uint32_t& unmodelled(std::uint32_t address);

  System& system_;
  Progress progress_;
  Rcc rcc_;
  FlashInterface flash_{system_};
  Nvic nvic_{system_};
  CycleCounter cycle_counter_{system_, nvic_};
  Afio afio_;
  Fsmc fsmc_{system_, rcc_};
  std::vector<std::unique_ptr<Peripheral>> owned_;
  std::vector<Mapping> map_;
  std::map<std::uint32_t, std::uint32_t> unmodelled_;
};

}  // namespace lcdvp::cortex_m
