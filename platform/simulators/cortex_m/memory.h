// The address space, as Unicorn sees it: flash, SRAM, the bit-band aliases, the registers and FSMC bank 1.
#pragma once

#include <unicorn/unicorn.h>

#include <cstdlib>

#include "simulators/cortex_m/peripherals.h"

namespace lcdvp::cortex_m {

class Memory {
 public:
  /// `peripherals` is made anew at each reset.
  Memory(System& system, std::optional<Peripherals>& peripherals);

  void map_into(uc_engine* engine);
  void clear_ram();
  void load(bool into_ram, std::uint32_t offset, const std::uint8_t* bytes, std::size_t size);

  /// Where the image starts, and so where its vector table is.
  [[nodiscard]] std::uint32_t image_start() const { return kFlashStart + lowest_loaded_; }

  /// Null unless all of these bytes are in SRAM, or for code(), in flash or SRAM.
  [[nodiscard]] std::uint8_t* ram(std::uint32_t address, std::uint32_t size) const;
  [[nodiscard]] const std::uint8_t* code(std::uint32_t address, std::uint32_t size) const;

 private:
  using Bytes = std::unique_ptr<std::uint8_t, void (*)(void*)>;

  /// A range whose accesses come to access().
  struct Window {
    Memory* memory;
    std::uint32_t start;
    std::uint32_t size;
  };

  static Bytes allocate(std::size_t size, std::uint8_t fill);
  static bool on_fault(uc_engine* engine, uc_mem_type type, std::uint64_t address, int size, std::int64_t value,
                       void* self);

  /// A load, or with a `value` a store.
  std::uint32_t access(std::uint32_t address, unsigned size, std::optional<std::uint32_t> value);
  std::uint32_t access_bit(std::uint32_t alias, std::optional<std::uint32_t> value);

  System& system_;
  std::optional<Peripherals>& peripherals_;
  Bytes flash_ = allocate(kFlashSize, 0xFF);
  Bytes ram_ = allocate(kRamSize, 0);
  Bytes system_memory_;
  std::uint32_t lowest_loaded_ = kFlashSize;
  std::array<Window, 6> windows_;
};

}  // namespace lcdvp::cortex_m
