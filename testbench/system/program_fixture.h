// For tests that run Linux programs. Debian's Python is the one that has smbus2 and gpiod.
#pragma once

#include "shell.h"

namespace lcdvp::test {

class WithPrograms : public Shell {
 protected:
  static constexpr const char* kBackpack = "--i2c 0x27";
  static constexpr const char* kPins = "--wire rs=GPIO25,e=GPIO24,db4=GPIO23,db5=GPIO17,db6=GPIO18,db7=GPIO22";

  WithPrograms() { EXPECT_THAT(sh("cp $SRC/testbench/system/programs/driver.* ."), Exits(0)); }

  [[nodiscard]] Json exec(const std::string& options, const std::string& command) const {
    return sh("lcdvp exec --json - " + options + " -- " + command).json();
  }
  [[nodiscard]] Json python(const std::string& options, const std::string& code) const {
    write("main.py", "import os, sys, time\nfrom driver import Lcd\n" + code + '\n');
    return exec(options, "/usr/bin/python3 main.py");
  }
};

}  // namespace lcdvp::test
