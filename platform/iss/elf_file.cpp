// Firmware in ELF.
#include "iss/elf_image.h"
#include "iss/firmware.h"
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {
namespace {

std::string machine_name(unsigned machine) {
  switch (machine) {
    case EM_386: return "x86";
    case EM_X86_64: return "x86-64";
    case EM_AARCH64: return "AArch64";
    case EM_RISCV: return "RISC-V";
    case EM_XTENSA: return "Xtensa";
    default: return fmt::format("machine {}", machine);
  }
}

/// avr-libc's note ends in a string table whose only string is the device's name.
std::string device_name(Elf* elf) {
  std::size_t names = 0;
  if (elf_getshdrstrndx(elf, &names) != 0) return "";
  for (Elf_Scn* section = elf_nextscn(elf, nullptr); section != nullptr; section = elf_nextscn(elf, section)) {
    GElf_Shdr header;
    const char* name = gelf_getshdr(section, &header) != nullptr ? elf_strptr(elf, names, header.sh_name) : nullptr;
    if (name == nullptr || std::string_view(name) != ".note.gnu.avr.deviceinfo") continue;
    const Elf_Data* data = elf_rawdata(section, nullptr);
    if (data == nullptr || data->d_buf == nullptr) return "";
    const std::vector<std::string> strings = split({static_cast<const char*>(data->d_buf), data->d_size}, {"\0", 1});
    return strings.empty() ? "" : strings.back();
  }
  return "";
}

/// A linker may load the file's own headers in front of the first section. They are no part of the firmware.
std::uint64_t header_bytes(Elf* elf, const GElf_Phdr& segment) {
  if (segment.p_offset != 0) return 0;
  std::uint64_t first = segment.p_filesz;
  for (Elf_Scn* section = elf_nextscn(elf, nullptr); section != nullptr; section = elf_nextscn(elf, section)) {
    GElf_Shdr header;
    if (gelf_getshdr(section, &header) == nullptr || (header.sh_flags & SHF_ALLOC) == 0) continue;
    first = std::min(first, header.sh_offset);
  }
  return first;
}

}  // namespace

Firmware load_elf(const std::string& path) {
  const ElfImage image(path);
  const std::uint64_t size = image.bytes().size();
  const auto require = [&](std::uint64_t offset, std::uint64_t length) {
    if (offset > size || length > size - offset) {
      throw Error("{} is truncated: it has {} bytes, and its headers need {}", path, size, offset + length);
    }
  };
  require(0, sizeof(Elf32_Ehdr));
  GElf_Ehdr header;
  if (image.elf() == nullptr || gelf_getehdr(image.elf(), &header) == nullptr) {
    throw Error("{} is a damaged or truncated ELF file: {}", path, elf_errmsg(-1));
  }
  if (header.e_machine != EM_AVR && header.e_machine != EM_ARM) {
    throw Error("{} is an ELF file for {}, not for an AVR or an STM32", path, machine_name(header.e_machine));
  }
  if (header.e_type != ET_EXEC) throw Error("{} is an object file or a library; give the linked firmware", path);
  require(header.e_phoff, std::uint64_t{header.e_phnum} * header.e_phentsize);
  require(header.e_shoff, std::uint64_t{header.e_shnum} * header.e_shentsize);

  Firmware firmware;
  firmware.is_elf = true;
  firmware.family = header.e_machine == EM_AVR ? Family::avr : Family::stm32;
  firmware.mcu = device_name(image.elf());
  for (int index = 0; index < header.e_phnum; ++index) {
    GElf_Phdr segment;
    if (gelf_getphdr(image.elf(), index, &segment) == nullptr) {
      throw Error("{} is a damaged ELF file: {}", path, elf_errmsg(-1));
    }
    if (segment.p_type != PT_LOAD) continue;
    require(segment.p_offset, segment.p_filesz);
    const std::uint64_t skipped = header_bytes(image.elf(), segment);
    firmware.add(segment.p_paddr + skipped,
                 image.bytes().substr(segment.p_offset + skipped, segment.p_filesz - skipped));
  }
  return firmware;
}

}  // namespace lcdvp
