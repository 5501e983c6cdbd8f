// Golden pictures, as lcdvp writes them and as other programs save them again.
#include "output/png.h"

#include <gmock/gmock.h>
#include <png.h>
#include <unistd.h>

#include <cstdio>
#include <random>

#include "support/error.h"
#include "support/output_file.h"

namespace lcdvp {
namespace {

class Golden : public testing::Test {
 protected:
  ~Golden() override { std::remove(path_.c_str()); }

  static Picture random_picture(int width, int height, int cell_width, int cell_height) {
    std::mt19937 random(width * height);
    Picture picture{std::vector<std::string>(height, std::string(width, '.')), {}, {}, cell_width, cell_height};
    for (std::string& row : picture.pixels) {
      for (char& dot : row) dot = random() % 2 != 0 ? '#' : '.';
    }
    return picture;
  }

  std::string path_ = testing::TempDir() + "lcdvp-golden-" + std::to_string(getpid()) + ".png";
};

TEST_F(Golden, EveryKindOfPanelComesBackDotForDot) {
  for (const Picture& picture :
       {random_picture(80, 16, 5, 8), random_picture(80, 11, 5, 11), random_picture(192, 64, 0, 0)}) {
    for (const bool backlight : {true, false}) {
      write_file(path_, encode_png(picture, backlight));
      EXPECT_EQ(read_png_dots(path_, picture), picture.pixels);
    }
  }
}

TEST_F(Golden, AGammaChunkChangesNoDot) {
  const Picture picture = random_picture(40, 8, 5, 8);
  std::vector<std::uint8_t> greys(40 * 8);
  for (int dot = 0; dot < 40 * 8; ++dot) greys[dot] = picture.lit(dot % 40, dot / 40) ? 60 : 200;
  std::FILE* file = std::fopen(path_.c_str(), "wb");
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_init_io(png, file);
  png_set_IHDR(png, info, 40, 8, 8, PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, 0, 0);
  png_set_gAMA(png, info, 1.0);
  png_write_info(png, info);
  for (int row = 0; row < 8; ++row) png_write_row(png, &greys[40 * row]);
  png_write_end(png, info);
  png_destroy_write_struct(&png, &info);
  std::fclose(file);
  EXPECT_EQ(read_png_dots(path_, picture), picture.pixels);
}

TEST_F(Golden, APlainDrawingServesEnlargedAndOnATransparentGround) {
  const Picture picture = random_picture(40, 8, 5, 8);
  std::vector<std::uint8_t> pixels;
  for (int y = 0; y < 8 * 3; ++y) {
    for (int x = 0; x < 40 * 3; ++x) {
      pixels.insert(pixels.end(), {0, static_cast<std::uint8_t>(picture.lit(x / 3, y / 3) ? 255 : 0)});
    }
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = 40 * 3;
  image.height = 8 * 3;
  image.format = PNG_FORMAT_GA;
  ASSERT_NE(png_image_write_to_file(&image, path_.c_str(), 0, pixels.data(), 0, nullptr), 0);
  EXPECT_EQ(read_png_dots(path_, picture), picture.pixels);
}

TEST_F(Golden, AnotherPanelsPictureAndADamagedFileAreRefused) {
  const Picture picture = random_picture(80, 16, 5, 8);
  const std::string whole = encode_png(picture);
  for (const std::string& bytes :
       {encode_png(random_picture(100, 16, 5, 8)), whole.substr(0, whole.size() / 2), std::string("GIF89a"), {}}) {
    write_file(path_, bytes);
    EXPECT_THAT([&] { read_png_dots(path_, picture); }, testing::ThrowsMessage<Error>(testing::HasSubstr(path_)));
  }
}

}  // namespace
}  // namespace lcdvp
