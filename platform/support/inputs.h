// The files that this command reads, so that none of its outputs takes the place of one.
#pragma once

#include <cstdint>
#include <string>

namespace lcdvp {

enum class InputUse : std::uint8_t {
  none,
  golden,  ///< It may be rewritten, but only as a golden picture.
  read,
};

/// Equal for all paths and links to one file, even one that does not exist yet. Empty for a device or a pipe.
std::string identity_of(const std::string& path);

/// Until this is called, no input is noted: a user's own program may write over what it has read.
void guard_inputs();
/// The file need not exist. open_for_reading() calls this itself.
void note_input(const std::string& path, InputUse use = InputUse::read);
/// By any path or link.
InputUse use_of(const std::string& path);

/// "-", or a pipe.
bool is_stream(const std::string& path);
/// Reads a stream to its end, so that it can be opened any number of times. Throws an Error.
void keep_stream(const std::string& path);
/// The path itself, unless it is a stream that has been kept.
std::string path_to_open(const std::string& path);

}  // namespace lcdvp
