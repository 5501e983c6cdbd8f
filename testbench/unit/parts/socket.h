// A part alone in a circuit: the test holds its pins by name, and is the master of its I2C bus.
#pragma once

#include <gmock/gmock.h>
#include <string>
#include <vector>
#include "lcdvp/circuit/circuit.h"
#include "lcdvp/circuit/i2c.h"
#include "lcdvp/rules/finding_log.h"

namespace lcdvp::test {

using Bytes = std::vector<std::uint8_t>;

template <class Kind>
class Socket : Part {
 public:
  template <class... Arguments>
  explicit Socket(Arguments... arguments) : Part("test", numbered("p", 32)), part(std::move(arguments)...) {
    circuit_.set_sink(log);
    circuit_.add_host("test", *this);
    circuit_.add("part", part);
    circuit_.add("i2c", bus);
    for (std::size_t number = 0; number < part.pins().size(); ++number) circuit_.connect(*this, part, pin::bit(number));
    if constexpr (std::is_base_of_v<I2cPart, Kind>) {
      bus.attach(part);
      address = part.address();
    }
    circuit_.start({});
  }

  void wait(Time time) { circuit_.advance(now += time); }

  /// Gives these pins '0', '1' or 'z' in one instant, a microsecond later.
  void set(const std::vector<std::string>& names, char level) {
    Pins next = output();
    for (const std::string& name : names)
      next = next.with(mask_of(name), {level == '1' ? ~0U : 0, level == 'z' ? 0 : ~0U});
    wait(1us);
    drive(now, next);
  }
  void pulse(const std::vector<std::string>& names) {
    set(names, '1');
    set(names, '0');
  }
  char level(const std::string& name) { return Circuit::level({&part, mask_of(name)}); }
  /// Pin 7 first.
  std::string levels(const std::string& stem) {
    std::string all;
    for (int number = 7; number >= 0; --number) all += level(stem + std::to_string(number));
    return all;
  }
  /// The changes of a pin in that time, with a look after each step.
  int edges(const std::string& name, Time time, Time step) {
    int count = 0;
    for (const Time end = now + time; now < end;) {
      const char before = level(name);
      wait(step);
      count += level(name) != before ? 1 : 0;
    }
    return count;
  }

  /// Returns whether the address was acknowledged.
  bool write(const Bytes& bytes, bool stop = true) {
    const bool answered = bus.begin(now, address, false, 0);
    for (const std::uint8_t byte : bytes) bus.write(now, byte, 0);
    if (stop) bus.stop(now);
    return answered;
  }
  /// From wherever the part's pointer stands, unless `pointer` is written first.
  Bytes read(std::size_t count, const Bytes& pointer = {}) {
    if (!pointer.empty()) write(pointer, false);
    Bytes bytes;
    for (const bool answered = bus.begin(now, address, true, 0); answered && bytes.size() < count;)
      bytes.push_back(bus.read(now, 0));
    bus.stop(now);
    return bytes;
  }
  int reg(std::uint8_t index) { return read(1, {index}).at(0); }

  void switch_off_and_on() {
    circuit_.power_cycle(now, now + 1s);
    wait(1s);
  }
  void end_run() { circuit_.finish(now); }

  Kind part;
  I2cBus bus;
  FindingLog log;
  std::uint8_t address = 0;
  Time now{};

 private:
  PinMask mask_of(const std::string& name) {
    EXPECT_NE(part.find_pin(name), 0) << name;
    return part.find_pin(name);
  }

  Circuit circuit_;
};

}  // namespace lcdvp::test
