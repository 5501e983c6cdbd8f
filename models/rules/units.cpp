#include "lcdvp/rules/units.h"

#include <iomanip>
#include <locale>
#include <sstream>

namespace lcdvp {
namespace {

std::string with_unit(double value, int decimals, const char* unit) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream << std::fixed << std::setprecision(decimals) << value;
  std::string text = stream.str();
  if (decimals > 0) {
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') text.pop_back();
  }
  return text + " " + unit;
}

}  // namespace

std::string to_text(Time time, int decimals) {
  const auto ps = static_cast<double>(time.count());
  const Time size = std::chrono::abs(time);
  if (size >= 1s) return with_unit(ps / 1e12, decimals, "s");
  if (size >= 1ms) return with_unit(ps / 1e9, decimals, "ms");
  if (size >= 1us) return with_unit(ps / 1e6, decimals, "us");
  return with_unit(ps / 1e3, decimals, "ns");
}

std::string to_text(Frequency frequency) {
  if (frequency.hertz >= 1e6) return with_unit(frequency.hertz / 1e6, 4, "MHz");
  if (frequency.hertz >= 1e3) return with_unit(frequency.hertz / 1e3, 1, "kHz");
  return with_unit(frequency.hertz, 1, "Hz");
}

std::string to_text(Voltage voltage) { return with_unit(voltage.volts, 2, "V"); }

std::string to_hex(unsigned value) {
  std::string digits;
  for (; value != 0 || digits.size() < 2; value >>= 4) digits.insert(digits.begin(), "0123456789ABCDEF"[value & 15]);
  return "0x" + digits;
}

}  // namespace lcdvp
