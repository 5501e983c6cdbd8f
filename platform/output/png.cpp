#include "output/png.h"

#include <png.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "output/raster.h"
#include "support/error.h"
#include "support/input_file.h"

namespace lcdvp {
namespace {

constexpr Colour kMissing{20, 80, 255};
constexpr Colour kExtra{230, 20, 20};

/// Between the grey of a lit dot and that of an unlit one, with or without the backlight.
constexpr std::uint8_t kLitBelow = 90;
constexpr int kLargestFactor = 16;

std::string encode(const Raster& raster) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = raster.width;
  image.height = raster.height;
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, raster.pixels.data(), 0, nullptr) == 0) {
    throw Error("cannot encode the picture: {}", image.message);
  }
  bytes.resize(size);
  return bytes;
}

/// The file without the chunks that say how to display it, by which libpng would change the greys.
std::string without_colour_space(const std::string& bytes) {
  constexpr std::size_t kSignature = 8;
  constexpr std::size_t kChunkFrame = 12;
  std::string kept = bytes.substr(0, kSignature);
  for (std::size_t at = kept.size(); at < bytes.size();) {
    if (bytes.size() - at < kChunkFrame) return kept.append(bytes, at);
    const std::size_t size = png_get_uint_32(reinterpret_cast<png_const_bytep>(&bytes[at])) + kChunkFrame;
    const std::string type = bytes.substr(at + 4, 4);
    if (type != "gAMA" && type != "cHRM" && type != "iCCP" && type != "sRGB") kept.append(bytes, at, size);
    at += size;
  }
  return kept;
}

}  // namespace

std::string encode_png(const Picture& picture, bool backlight) { return encode(draw(picture, backlight)); }

std::string encode_difference_png(const std::vector<std::string>& expected, const Picture& actual) {
  constexpr Palette kPale{{244, 244, 240}, {232, 232, 228}, {150, 150, 150}};
  return encode(paint(actual, kPale.glass, [&](int x, int y) {
    if (expected[y][x] != actual.pixels[y][x]) return actual.lit(x, y) ? kExtra : kMissing;
    return actual.lit(x, y) ? kPale.lit : kPale.unlit;
  }));
}

std::vector<std::string> read_png_dots(const std::string& path, const Picture& like) {
  const std::string bytes = without_colour_space(read_file(path, kLargestPicture));
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()) == 0) {
    throw Error("{} is not a PNG picture ({})", path, image.message);
  }
  const DotLayout layout(like);
  const auto factor_over = [&](png_uint_32 width, png_uint_32 height) {
    const png_uint_32 factor = image.width / width;
    const bool fits = factor <= kLargestFactor && image.width == width * factor && image.height == height * factor;
    return fits ? factor : 0;
  };
  const std::size_t drawn = factor_over(layout.width(), layout.height());
  const std::size_t plain = factor_over(like.width(), like.height());
  if (drawn == 0 && plain == 0) {
    png_image_free(&image);
    throw Error("{} has {}x{} pixels, and a picture of this panel has {}x{} (or {}x{}, at one pixel a dot)", path,
                image.width, image.height, layout.width(), layout.height(), like.width(), like.height());
  }
  image.format = PNG_FORMAT_GRAY;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  std::vector<std::uint8_t> grey(static_cast<std::size_t>(image.width) * image.height);
  const png_color white{255, 255, 255};
  if (png_image_finish_read(&image, &white, grey.data(), 0, nullptr) == 0) {
    throw Error("{} is damaged ({})", path, image.message);
  }

  std::vector<std::string> dots(like.height(), std::string(like.width(), '.'));
  for (int y = 0; y < like.height(); ++y) {
    for (int x = 0; x < like.width(); ++x) {
      const std::size_t column = drawn != 0 ? (layout.left(x) + layout.dot() / 2) * drawn : x * plain + plain / 2;
      const std::size_t row = drawn != 0 ? (layout.top(y) + layout.dot() / 2) * drawn : y * plain + plain / 2;
      if (grey[row * image.width + column] < kLitBelow) dots[y][x] = '#';
    }
  }
  return dots;
}

}  // namespace lcdvp
