// A firmware file, read and checked. simavr's own loaders crash on a bad one, so they are not used.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace lcdvp {

struct Firmware {
  struct Segment {
    std::uint32_t address;
    std::string bytes;
  };

  std::vector<Segment> flash;
  std::vector<Segment> eeprom;
  std::string mcu;  ///< If the file names it.
  bool is_elf = false;

  /// Files the bytes under the memory that avr-gcc's address stands for. Fuses and lock bits are left out.
  void add(std::uint64_t address, std::string bytes);
};

/// An AVR ELF or an Intel HEX file, told apart by content. Throws an Error that names the cause.
Firmware load_firmware(const std::string& path);

Firmware load_elf(const std::string& path);
Firmware load_hex(const std::string& path);

}  // namespace lcdvp
