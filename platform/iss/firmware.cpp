#include "iss/firmware.h"

#include <array>
#include <utility>

#include "support/error.h"
#include "support/input_file.h"
#include "support/text.h"

namespace lcdvp {
namespace {

struct Region {
  std::uint64_t start;
  std::uint64_t end;
  Family family;
  std::vector<Firmware::Segment> Firmware::*memory;  ///< Null for what is left out.
};

// avr-gcc's linker scripts put all memories in one address space. Both families have flash at 0 too.
constexpr std::array<Region, 6> kRegions{{
    {0x800000, 0x810000, Family::avr, nullptr},
    {0x810000, 0x820000, Family::avr, &Firmware::eeprom},
    {0x820000, 0x860000, Family::avr, nullptr},
    {0x08000000, 0x09000000, Family::stm32, &Firmware::flash},
    {0x1FFFF800, 0x1FFFF810, Family::stm32, nullptr},
    {0x20000000, 0x21000000, Family::stm32, &Firmware::ram},
}};

}  // namespace

void Firmware::add(std::uint64_t address, std::string bytes) {
  if (bytes.empty()) return;
  std::vector<Segment> Firmware::*chosen = &Firmware::flash;
  for (const Region& region : kRegions) {
    if (address < region.start || address >= region.end || family.value_or(region.family) != region.family) continue;
    family = region.family;
    chosen = region.memory;
    address -= region.start;
    break;
  }
  if (chosen == nullptr) return;
  std::vector<Segment>& memory = this->*chosen;
  if (!memory.empty() && memory.back().address + memory.back().bytes.size() == address) {
    memory.back().bytes += bytes;
  } else {
    memory.push_back({static_cast<std::uint32_t>(address), std::move(bytes)});
  }
}

Family family_of(const Firmware& firmware, const std::string& mcu) {
  if (mcu.empty()) return firmware.family.value_or(Family::avr);
  if (starts_with(lower(mcu), "at")) return Family::avr;
  return starts_with(lower(mcu), "stm") ? Family::stm32 : firmware.family.value_or(Family::avr);
}

Firmware load_firmware(const std::string& path) {
  std::array<char, 4> magic{};
  const std::size_t count = std::fread(magic.data(), 1, magic.size(), open_for_reading(path).get());
  if (count == 0) throw Error("{} is empty; give an ELF or Intel HEX file", path);
  const bool is_elf = magic == std::array<char, 4>{0x7F, 'E', 'L', 'F'};
  // HEX starts with a colon, white space or a byte-order mark.
  if (!is_elf && std::string_view(": \t\r\n\xEF\xFE\xFF").find(magic[0]) == std::string_view::npos) {
    throw Error("{} is neither an ELF nor an Intel HEX file; give the compiled firmware as .elf or .hex", path);
  }
  Firmware firmware = is_elf ? load_elf(path) : load_hex(path);
  if (firmware.flash.empty()) throw Error("{} holds no code", path);
  return firmware;
}

}  // namespace lcdvp
