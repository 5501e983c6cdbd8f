// The debug interface. GDB is told of the registers in XML.
#include <cstring>
#include "simulators/cortex_m/machine.h"

namespace lcdvp::cortex_m {

namespace {

struct Register {
  std::string name;
  int id;
  const char* feature;
  const char* type = "int";
  std::size_t size = 4;
};

const std::vector<Register>& registers_of(const Core& core) {
  static const auto kList = [](bool with_fpu) {
    std::vector<Register> list;
    list.reserve(40);
    for (int number = 0; number < 13; ++number)
      list.push_back({"r" + std::to_string(number), UC_ARM_REG_R0 + number, "m-profile"});
    list.insert(list.end(), {{"sp", UC_ARM_REG_SP, "m-profile", "data_ptr"},
                             {"lr", UC_ARM_REG_LR, "m-profile"},
                             {"pc", UC_ARM_REG_PC, "m-profile", "code_ptr"},
                             {"xpsr", UC_ARM_REG_XPSR, "m-profile"},
                             {"msp", UC_ARM_REG_MSP, "m-system", "data_ptr"},
                             {"psp", UC_ARM_REG_PSP, "m-system", "data_ptr"},
                             {"primask", UC_ARM_REG_PRIMASK, "m-system"},
                             {"basepri", UC_ARM_REG_BASEPRI, "m-system"},
                             {"faultmask", UC_ARM_REG_FAULTMASK, "m-system"},
                             {"control", UC_ARM_REG_CONTROL, "m-system"}});
    for (int number = 0; number < 16 && with_fpu; ++number)
      list.push_back({"d" + std::to_string(number), UC_ARM_REG_D0 + number, "vfp", "ieee_double", 8});
    if (with_fpu) list.push_back({"fpscr", UC_ARM_REG_FPSCR, "vfp"});
    return list;
  };
  static const std::array<std::vector<Register>, 2> kBoth{kList(false), kList(true)};
  return kBoth[core.has_fpu ? 1 : 0];
}

}  // namespace

const char* Machine::target_description() {
  description_ = "<?xml version=\"1.0\"?><target><architecture>arm</architecture><osabi>none</osabi>";
  std::string_view feature;
  for (const Register& one : registers_of(*system_.series.core)) {
    if (feature != one.feature) {
      description_.append(feature.empty() ? "" : "</feature>")
          .append("<feature name=\"org.gnu.gdb.arm.")
          .append(one.feature)
          .append("\">");
      feature = one.feature;
    }
    description_.append("<reg name=\"").append(one.name).append("\" bitsize=\"").append(std::to_string(8 * one.size));
    description_.append("\" type=\"").append(one.type).append("\"/>");
  }
  return description_.append("</feature></target>").c_str();
}

std::size_t Machine::access_register(unsigned number, std::uint8_t* bytes, bool writes) {
  const std::vector<Register>& all = registers_of(*system_.series.core);
  if (number >= all.size()) return 0;
  std::uint64_t value = 0;
  if (writes) std::memcpy(&value, bytes, all[number].size);
  processor_.access_register(all[number].id, value, writes);
  std::memcpy(bytes, &value, all[number].size);
  return all[number].size;
}

bool Machine::peek(std::uint32_t address, std::uint8_t& byte) {
  if (const std::uint8_t* own = memory_.code(address, 1)) {
    byte = *own;
    return true;
  }
  byte = static_cast<std::uint8_t>(peripherals_.peek(address & ~3U) >> 8 * (address % 4));
  return peripherals_.has_block_at(address);
}

bool Machine::poke(std::uint32_t address, const std::uint8_t* bytes, std::size_t size) {
  const auto length = static_cast<std::uint32_t>(size);
  if (peripherals_.has_block_at(address) && (size == 1 || size == 2 || size == 4) && address % size == 0) {
    std::uint32_t value = 0;
    std::memcpy(&value, bytes, size);
    return peripherals_.transfer(address, length, value).has_value();
  }
  const bool is_flash = (address & ~kFlashStart) < memory_.flash_size();
  const std::uint8_t* old = is_flash ? memory_.code(address, length) : memory_.ram(address, length);
  if (old == nullptr) return false;
  if (is_flash && std::memcmp(old, bytes, size) != 0) processor_.forget_code();
  is_flash ? memory_.load(false, address & ~kFlashStart, bytes, size)
           : static_cast<void>(std::memcpy(memory_.ram(address, length), bytes, size));
  return true;
}

}  // namespace lcdvp::cortex_m
