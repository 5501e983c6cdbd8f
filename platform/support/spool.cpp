#include "support/spool.h"

#include <unistd.h>

#include <cstring>

#include "support/error.h"
#include "support/output_file.h"

namespace lcdvp {

Spool::Spool() {
  const char* folder = std::getenv("TMPDIR");
  folder_ = folder != nullptr && *folder != '\0' ? folder : "/tmp";
  std::string name = folder_ + "/lcdvp-XXXXXX";
  descriptor_ = mkstemp(name.data());
  if (descriptor_ < 0) throw Error("cannot make a temporary file in {}: {}; set TMPDIR", folder_, std::strerror(errno));
  unlink(name.c_str());
}

Spool::~Spool() { close(descriptor_); }

void Spool::append(std::string_view bytes) {
  if (const int cause = write_all(descriptor_, bytes); cause != 0)
    throw Error("cannot write a temporary file in {}: {}; set TMPDIR", folder_, std::strerror(cause));
  size_ += bytes.size();
}

std::string Spool::read(std::uint64_t offset, std::size_t size) const {
  std::string bytes(size, '\0');
  if (pread(descriptor_, bytes.data(), size, static_cast<off_t>(offset)) != static_cast<ssize_t>(size))
    throw Error("cannot read a temporary file in {}", folder_);
  return bytes;
}

}  // namespace lcdvp
