#include "iss/firmware.h"

#include <array>
#include <utility>

#include "support/error.h"
#include "support/input_file.h"

namespace lcdvp {
namespace {

// avr-gcc's linker scripts put all memories in one address space.
constexpr std::uint64_t kRamStart = 0x800000;
constexpr std::uint64_t kEepromStart = 0x810000;
constexpr std::uint64_t kFusesStart = 0x820000;
constexpr std::uint64_t kMemoriesEnd = 0x860000;

}  // namespace

void Firmware::add(std::uint64_t address, std::string bytes) {
  if (bytes.empty()) return;
  const bool in_eeprom = address >= kEepromStart && address < kFusesStart;
  if (!in_eeprom && address >= kRamStart && address < kMemoriesEnd) return;
  std::vector<Segment>& memory = in_eeprom ? eeprom : flash;
  if (in_eeprom) address -= kEepromStart;
  if (!memory.empty() && memory.back().address + memory.back().bytes.size() == address) {
    memory.back().bytes += bytes;
  } else {
    memory.push_back({static_cast<std::uint32_t>(address), std::move(bytes)});
  }
}

Firmware load_firmware(const std::string& path) {
  std::array<char, 4> magic{};
  const std::size_t count = std::fread(magic.data(), 1, magic.size(), open_for_reading(path).get());
  if (count == 0) throw Error("{} is empty; give an AVR ELF or Intel HEX file", path);
  Firmware firmware = magic == std::array<char, 4>{0x7F, 'E', 'L', 'F'} ? load_elf(path) : load_hex(path);
  if (firmware.flash.empty()) throw Error("{} holds no code", path);
  return firmware;
}

}  // namespace lcdvp
