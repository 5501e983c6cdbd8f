#include "support/inputs.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <map>

#include "support/error.h"
#include "support/interrupt.h"
#include "support/spool.h"

namespace lcdvp {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kLargestStream = std::uint64_t{16} << 30;

bool guarding = false;
std::map<std::string, InputUse> inputs;
std::map<std::string, Spool> streams;

}  // namespace

std::string identity_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0)
    return S_ISREG(status.st_mode) ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  constexpr int kMostLinks = 40;
  for (int link = 0; link < kMostLinks && fs::is_symlink(target, ignored); ++link)
    target = target.parent_path() / fs::read_symlink(target, ignored);
  return fs::weakly_canonical(target, ignored);
}

void guard_inputs() { guarding = true; }

void note_input(const std::string& path, InputUse use) {
  if (!guarding) return;
  const std::string file = identity_of(path == "-" ? "/dev/stdin" : path);
  if (!file.empty()) inputs[file] = std::max(inputs[file], use);
}

InputUse use_of(const std::string& path) {
  const auto found = inputs.find(identity_of(path));
  return found != inputs.end() ? found->second : InputUse::none;
}

bool is_stream(const std::string& path) {
  struct stat status {};
  return path == "-" || (stat(path.c_str(), &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)));
}

void keep_stream(const std::string& path) {
  if (streams.count(path) > 0) return;
  const bool is_standard = path == "-" || path == "/dev/stdin";
  if (is_standard && isatty(STDIN_FILENO) != 0)
    throw Error("standard input is a terminal; pipe a capture in, or name its file");
  const int descriptor = is_standard ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY);
  if (descriptor < 0) throw Error("cannot read {}: {}", path, std::strerror(errno));
  Spool& spool = streams[path];
  std::array<char, 1 << 16> chunk{};
  ssize_t count = 0;
  // Ctrl-C ends the run before it has begun.
  while (!interrupted() && (count = read(descriptor, chunk.data(), chunk.size())) > 0 && spool.size() <= kLargestStream)
    spool.append({chunk.data(), static_cast<std::size_t>(count)});
  const int cause = errno;
  close(descriptor);
  if (count < 0 && cause != EINTR) throw Error("cannot read {}: {}", path, std::strerror(cause));
  if (spool.size() > kLargestStream)
    throw Error("{} gives more than the limit of {} GiB for a pipe; save it to a file first", path,
                kLargestStream >> 30);
}

std::string path_to_open(const std::string& path) {
  const auto kept = streams.find(path);
  return kept != streams.end() ? kept->second.path() : path;
}

}  // namespace lcdvp
