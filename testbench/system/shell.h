// The fixture of the system tests: a fresh folder, and a shell in it that finds lcdvp and the test firmware.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>

namespace lcdvp::test {

using Json = nlohmann::json;

struct Outcome {
  int status;
  std::string out;
  std::string err;

  [[nodiscard]] Json json() const { return Json::parse(out); }
};

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

MATCHER_P(Exits, status, "") { return arg.status == status; }

/// Exit status 2, nothing on standard output, and one line on standard error that has this text.
MATCHER_P(IsRefused, text, "") {
  return arg.status == 2 && arg.out.empty() && arg.err.find(text) != std::string::npos &&
         arg.err.find('\n') == arg.err.size() - 1;
}

class Shell : public testing::Test {
 protected:
  Shell();
  ~Shell() override;

  /// $FW is the folder of the test firmware, $WIRE the wiring of its AVR programs, and $SRC the source tree.
  [[nodiscard]] Outcome sh(const std::string& command) const;

  void write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] bool exists(const std::string& name) const { return std::filesystem::exists(folder_ / name); }

  std::filesystem::path folder_;
};

/// Runs each test over signals and over the usual link; $LINK is the option.
class OverBothLinks : public Shell, public testing::WithParamInterface<const char*> {
 protected:
  OverBothLinks();
};

#define LCDVP_OVER_BOTH_LINKS(Suite) \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::Values("signals", "direct"), [](const auto& link) { return link.param; })

/// The first finding of a rule in a report, or null.
Json finding(const Json& report, const std::string& rule);

/// As a sweep gives them.
inline Json without_places(Json findings) {
  for (Json& one : findings) one["places"] = Json::array();
  return findings;
}

}  // namespace lcdvp::test
