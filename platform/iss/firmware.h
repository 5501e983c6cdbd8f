// A firmware file, read and checked. simavr's own loaders crash on a bad one, so they are not used.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lcdvp {

enum class Family : std::uint8_t { avr, stm32 };

struct Firmware {
  struct Segment {
    std::uint32_t address;
    std::string bytes;
  };

  std::vector<Segment> flash;
  std::vector<Segment> eeprom;
  std::vector<Segment> ram;      ///< STM32 only: what a debugger would load there.
  std::optional<Family> family;  ///< Unset for a HEX file whose addresses could be either's.
  std::string mcu;               ///< If the file names it.
  bool is_elf = false;

  /// Files the bytes under the memory that a linker's address stands for. Fuses, lock bits and option bytes are left
  /// out.
  void add(std::uint64_t address, std::string bytes);
};

/// An ELF or an Intel HEX file, told apart by content. Throws an Error that names the cause.
Firmware load_firmware(const std::string& path);

/// The family that `mcu` names, or if that is empty, the file's.
Family family_of(const Firmware& firmware, const std::string& mcu);

Firmware load_elf(const std::string& path);
Firmware load_hex(const std::string& path);

}  // namespace lcdvp
