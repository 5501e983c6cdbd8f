#include "simulators/avr/family.h"

#include <string_view>

#include "simulators/avr/simavr.h"
#include "simulators/module_entry.h"

extern "C" avr_kind_t* avr_kind[];

namespace lcdvp::avr {
namespace {

constexpr lcdvp_iss_manifest manifest() {
  lcdvp_iss_manifest avr{};
  avr.version = LCDVP_ISS_VERSION;
  set_text(avr.family, "AVR");
  set_text(avr.name_prefix, "at");
  set_text(avr.usual_mcu, "atmega328p");
  avr.elf_machine = 83;
  avr.clock_hz = 16'000'000;
  avr.startup_ps = 65'000'000'000;  // With the factory's fuses.
  // avr-gcc's linker scripts put all memories in one address space.
  avr.regions[kFlash] = region("flash", 0, 0x800000);
  avr.regions[kRam] = region("RAM", 0x800000, 0x10000);
  avr.regions[kEeprom] = region("EEPROM", 0x810000, 0x10000);
  avr.regions[kFuses] = region("fuses", 0x820000, 0x40000);
  return avr;
}

LCDVP_ISS_MANIFEST(manifest());

/// simavr writes outside its own memory as it makes this one.
constexpr std::string_view kBroken = "atmega16m1";

}  // namespace

const char* Family::mcu_name(unsigned index) {
  for (avr_kind_t** kind = avr_kind; *kind != nullptr; ++kind) {
    if ((*kind)->names[0] == kBroken) continue;
    for (const char* name : (*kind)->names) {
      if (name != nullptr && index-- == 0) return name;
    }
  }
  return nullptr;
}

// An A at the end marks a later die with the same registers, and simavr knows few of those by name.
const char* Family::find_mcu(const char* name) {
  const char* earlier_die = nullptr;
  for (unsigned index = 0; const char* known = mcu_name(index); ++index) {
    if (std::string_view(known) == name) return known;
    if (std::string(known) + 'a' == name) earlier_die = known;
  }
  return earlier_die;
}

// avr-libc's note ends in a string table whose only string is the device's name.
const char* Family::mcu_of_image(const lcdvp_image& image) {
  std::size_t size = 0;
  const char* bytes = image.section(image.context, ".note.gnu.avr.deviceinfo", &size);
  const std::string_view note(bytes, size);
  const std::size_t last = note.find_last_not_of('\0');
  if (last == std::string_view::npos || last + 1 == size) return nullptr;
  return bytes + (note.rfind('\0', last) + 1);
}

void add_board_names(const std::string& mcu, PinTable& pins) {
  if (mcu.rfind("atmega328", 0) != 0 && mcu.rfind("atmega168", 0) != 0) return;
  for (unsigned number = 0; number < 14; ++number)
    pins.add("D" + std::to_string(number), number < 8 ? 3 : 1, number % 8);
  for (unsigned number = 0; number < 6; ++number) pins.add("A" + std::to_string(number), 2, number);
  pins.add_choice("or the Arduino Uno's D0..D13 and A0..A5");
}

}  // namespace lcdvp::avr
