#include "simulators/cortex_m/memory.h"

#include <cstring>

#include "simulators/module_entry.h"

namespace lcdvp::cortex_m {
namespace {

constexpr std::size_t kPage = 4096;
constexpr std::uint32_t kSystemMemory = 0x1FFFF000;
constexpr std::uint32_t kFlashSizeWord = 0x7E0;  // In the system memory, in KiB.
constexpr std::uint32_t kRegisters = 0x40000000;
constexpr std::uint32_t kBandSize = 1 << 20;
constexpr std::uint32_t kAliasOffset = 0x02000000;

/// What the bridge to the peripherals adds to a load. A store is buffered.
constexpr Cycle kBridgeCycles = 2;

}  // namespace

Memory::Memory(System& system, std::optional<Peripherals>& peripherals)
    : system_(system),
      peripherals_(peripherals),
      system_memory_(allocate(kPage, 0xFF)),
      windows_{{{this, kRamStart + kAliasOffset, 32 * kRamSize},
                {this, kRegisters, kBandSize},
                {this, kRegisters + kAliasOffset, 32 * kBandSize},
                {this, Fsmc::kBankStart, Fsmc::kBankSize},
                {this, 0xA0000000, kPage},
                {this, 0xE0000000, 1 << 20}}} {
  const std::uint16_t kibibytes = kFlashSize >> 10;
  std::memcpy(system_memory_.get() + kFlashSizeWord, &kibibytes, sizeof kibibytes);
}

Memory::Bytes Memory::allocate(std::size_t size, std::uint8_t fill) {
  Bytes bytes(static_cast<std::uint8_t*>(std::aligned_alloc(kPage, size)), &std::free);
  std::memset(bytes.get(), fill, size);
  return bytes;
}

void Memory::map_into(uc_engine* engine) {
  uc_mem_map_ptr(engine, 0, kFlashSize, UC_PROT_READ | UC_PROT_EXEC, flash_.get());
  uc_mem_map_ptr(engine, kFlashStart, kFlashSize, UC_PROT_READ | UC_PROT_EXEC, flash_.get());
  uc_mem_map_ptr(engine, kSystemMemory, kPage, UC_PROT_READ, system_memory_.get());
  uc_mem_map_ptr(engine, kRamStart, kRamSize, UC_PROT_ALL, ram_.get());
  const uc_cb_mmio_read_t load = [](uc_engine*, std::uint64_t offset, unsigned size, void* self) -> std::uint64_t {
    const auto& window = *static_cast<Window*>(self);
    return window.memory->access(window.start + offset, size, std::nullopt);
  };
  const uc_cb_mmio_write_t store = [](uc_engine*, std::uint64_t offset, unsigned size, std::uint64_t value,
                                      void* self) {
    const auto& window = *static_cast<Window*>(self);
    window.memory->access(window.start + offset, size, static_cast<std::uint32_t>(value));
  };
  for (Window& window : windows_) uc_mmio_map(engine, window.start, window.size, load, &window, store, &window);
  uc_hook hook = 0;
  uc_hook_add(engine, &hook, UC_HOOK_MEM_INVALID, reinterpret_cast<void*>(on_fault), this, 1, 0);
}

void Memory::clear_ram() { std::memset(ram_.get(), 0, kRamSize); }

void Memory::load(bool into_ram, std::uint32_t offset, const std::uint8_t* bytes, std::size_t size) {
  std::memcpy((into_ram ? ram_ : flash_).get() + offset, bytes, size);
  if (!into_ram) lowest_loaded_ = std::min(lowest_loaded_, offset);
}

std::uint8_t* Memory::ram(std::uint32_t address, std::uint32_t size) const {
  return address - kRamStart <= kRamSize - size ? ram_.get() + (address - kRamStart) : nullptr;
}

const std::uint8_t* Memory::code(std::uint32_t address, std::uint32_t size) const {
  const std::uint32_t offset = address & ~kFlashStart;
  return offset <= kFlashSize - size ? flash_.get() + offset : ram(address, size);
}

bool Memory::on_fault(uc_engine* /*engine*/, uc_mem_type type, std::uint64_t address, int /*size*/,
                      std::int64_t /*value*/, void* self) {
  const std::string place = hex(address, 8);
  System& system = static_cast<Memory*>(self)->system_;
  switch (type) {
    case UC_MEM_WRITE_PROT: system.crash("a write to " + place + ", which is flash"); break;
    case UC_MEM_WRITE_UNMAPPED: system.crash("a write to " + place + ", where there is no memory"); break;
    case UC_MEM_READ_UNMAPPED: system.crash("a read from " + place + ", where there is no memory"); break;
    default: system.crash("a jump to " + place + ", where there is no code");
  }
  return false;
}

std::uint32_t Memory::access(std::uint32_t address, unsigned size, std::optional<std::uint32_t> value) {
  if (!system_.crash_cause().empty()) return 0;
  if (address - Fsmc::kBankStart < Fsmc::kBankSize) {
    return peripherals_->fsmc().access(address - Fsmc::kBankStart, size, value);
  }
  if (address < Fsmc::kBankStart && (address & kAliasOffset) != 0) return access_bit(address, value);

  const unsigned shift = 8 * (address % 4);
  const auto mask = static_cast<std::uint32_t>(((std::uint64_t{1} << 8 * size) - 1) << shift);
  if (value) {
    peripherals_->write(address & ~3U, {*value << shift & mask, mask});
    return 0;
  }
  const std::uint32_t word = peripherals_->read(address & ~3U);
  if (address < Fsmc::kBankStart) system_.cycle += kBridgeCycles;
  return (word & mask) >> shift;
}

std::uint32_t Memory::access_bit(std::uint32_t alias, std::optional<std::uint32_t> value) {
  const std::uint32_t index = alias % kAliasOffset / 4;
  const std::uint32_t address = (alias & 0xF0000000) + index / 32 * 4;
  const std::uint32_t mask = 1U << index % 32;
  const Store store{(value.value_or(0) & 1) != 0 ? mask : 0, mask};
  std::uint32_t word = 0;
  if (std::uint8_t* bytes = ram(address, sizeof word)) {
    std::memcpy(&word, bytes, sizeof word);
    word = value ? store.over(word) : word;
    std::memcpy(bytes, &word, sizeof word);
  } else if (value) {
    system_.cycle += kBridgeCycles;  // The bus reads the word before it writes it back.
    peripherals_->write(address, store);
  } else {
    word = peripherals_->read(address);
    system_.cycle += kBridgeCycles;
  }
  return (word & mask) != 0 ? 1 : 0;
}

}  // namespace lcdvp::cortex_m
