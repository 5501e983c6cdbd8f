// Bank 1 of the external memory controller. All four chip selects lead to the host.
#pragma once

#include "simulators/cortex_m/rcc.h"

namespace lcdvp::cortex_m {

class Fsmc final : public Peripheral {
 public:
  static constexpr std::uint32_t kBankStart = 0x60000000;
  static constexpr std::uint32_t kBankSize = 0x10000000;
  static constexpr unsigned kAddressLines = 26;

  Fsmc(System& system, const Rcc& rcc) : system_(system), rcc_(rcc) {}

  std::optional<std::uint32_t> read(std::uint32_t offset) override;
  bool write(std::uint32_t offset, Store store) override;

  /// A load, or with a `value` a store, of `size` bytes at this offset in the bank.
  std::uint32_t access(std::uint32_t offset, unsigned size, std::optional<std::uint32_t> value);

 private:
  static constexpr std::uint32_t kSlowest = 0x0FFFFFFF;

  struct Select {
    std::uint32_t control;
    std::uint32_t timing = kSlowest;
    std::uint32_t write_timing = kSlowest;
    bool configured = false;
  };

  std::uint32_t* register_at(std::uint32_t offset);
  void check(unsigned number, bool is_write);

  System& system_;
  const Rcc& rcc_;
  std::array<Select, 4> selects_{{{0x30DB}, {0x30D2}, {0x30D2}, {0x30D2}}};
};

}  // namespace lcdvp::cortex_m
