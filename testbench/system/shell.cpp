#include "shell.h"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace lcdvp::test {

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
  return stream << "exit status " << outcome.status << "\n" << outcome.out << outcome.err;
}

Shell::Shell() {
  std::string pattern = std::filesystem::temp_directory_path() / "lcdvp-test-XXXXXX";
  folder_ = mkdtemp(pattern.data());
  const char* path = std::getenv("PATH");
  setenv("PATH", (LCDVP_BUILD_DIR ":" + std::string(path == nullptr ? "" : path)).c_str(), 1);
  setenv("FW", LCDVP_BUILD_DIR "/firmware", 1);
  setenv("SRC", LCDVP_SOURCE_DIR, 1);
  setenv("WIRE", "rs=PB4,rw=PB2,e=PB3,db4=PD5,db5=PD4,db6=PD3,db7=PD2", 1);
}

Shell::~Shell() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

Outcome Shell::sh(const std::string& command) const {
  write(".command", command);
  const int status = std::system(("cd '" + folder_.string() + "' && bash .command >.out 2>.err </dev/null").c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

void Shell::write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
}

std::string Shell::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(folder_ / name, std::ios::binary).rdbuf();
  return bytes.str();
}

OverBothLinks::OverBothLinks() { setenv("LINK", ("--link=" + std::string(GetParam())).c_str(), 1); }

Json finding(const Json& report, const std::string& rule) {
  for (const Json& one : report.at("findings")) {
    if (one.at("rule") == rule) return one;
  }
  return nullptr;
}

}  // namespace lcdvp::test
