#include "lcdvp/parts/eeprom.h"

#include <stdexcept>
#include <utility>

namespace lcdvp {

Eeprom24::Eeprom24(const EepromType& type, std::uint8_t address, std::vector<std::uint8_t> contents)
    : I2cPart(type.name, {{"wp"}}, address), type_(type), bytes_(std::move(contents)) {
  if (!type.can_be_at(address)) throw std::invalid_argument(to_hex(address) + " is not a " + type.name + "'s address");
  if (bytes_.size() > type.size) throw std::invalid_argument(std::string("the contents do not fit a ") + type.name);
  bytes_.resize(type.size, 0xFF);
}

void Eeprom24::power_cycle(Time /*at*/, Time /*back*/) {
  page_.clear();
  counter_ = 0;
  written_at_ = kLongAgo;
}

bool Eeprom24::has_address(std::uint8_t called) const {
  return called >= address() && called < address() + type_.i2c_addresses();
}

void Eeprom24::on_start(Time /*at*/, std::uint8_t called, bool reading) {
  page_.clear();
  new_address_ = called - address();
  address_bytes_due_ = reading ? 0 : type_.has_short_addresses() ? 1 : 2;
}

void Eeprom24::on_write(Time /*at*/, std::uint8_t byte, Origin /*origin*/) {
  if (address_bytes_due_ > 0) {
    new_address_ = new_address_ << 8 | byte;
    if (--address_bytes_due_ == 0) counter_ = new_address_ % type_.size;
    return;
  }
  page_[counter_] = byte;
  counter_ = counter_ / type_.page * type_.page + (counter_ + 1) % type_.page;
}

std::uint8_t Eeprom24::on_read(Time /*at*/, Origin /*origin*/) {
  return bytes_[std::exchange(counter_, (counter_ + 1) % type_.size)];
}

void Eeprom24::on_stop(Time at) {
  if (!page_.empty() && !protected_) {
    for (const auto& [index, byte] : page_) bytes_[index] = byte;
    written_at_ = at + kWriteTime;
  }
  page_.clear();
}

}  // namespace lcdvp
