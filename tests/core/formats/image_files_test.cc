#include <gtest/gtest.h>

#include "core/formats/decode.h"
#include "core/formats/inspect.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using namespace std::string_literals;
using samples::ImageFile;
using samples::ImageFiles;
using samples::Ramp;

TEST(ImageFiles, GiveTheSamePixelsHoweverTheyWereSaved) {
  for (const Image& image : {Ramp(37, 21), Ramp(64, 48)}) {
    for (const ImageFile& file : ImageFiles(image)) {
      SCOPED_TRACE(file.format + ", " + file.how);
      EXPECT_EQ(Inspect(File(file.bytes, "front.ppm")).format, file.format);
      const Image read = DecodeImage(File(file.bytes));
      ASSERT_EQ(std::pair(read.width, read.height), std::pair(image.width, image.height));
      int worst = 0;
      for (size_t i = 0; i < image.rgb.size(); ++i)
        worst = std::max(worst, std::abs(read.rgb[i] - image.rgb[file.grey ? i / 3 * 3 + 1 : i]));
      EXPECT_LE(worst, file.within);
    }
  }
}

TEST(ImageFiles, CutInHalfAreRefused) {
  for (const ImageFile& file : ImageFiles(Ramp(64, 48))) {
    EXPECT_THAT([&] { DecodeImage(File(file.bytes.substr(0, file.bytes.size() / 2))); },
                Refuses("truncated"))
        << file.format << ", " << file.how;
  }
}

TEST(ImageFiles, OfOtherFormatsAreNamed) {
  EXPECT_THAT([] { DecodeImage(File("RIFF\1\0\0\0WEBPVP8 "s)); }, Refuses("WebP", "PNG"));
  EXPECT_THAT([] { DecodeImage(File("\0\0\0\30ftypheic"s)); }, Refuses("HEIF", "PNG"));
}

TEST(Orientation, IsFoundInEveryKindOfFileAndLeavesThePixelsAsStored) {
  for (const ImageFile& file : ImageFiles(Ramp(10, 6))) {
    SCOPED_TRACE(file.format + ", " + file.how);
    EXPECT_EQ(ReadOrientation(file.bytes).tag, file.format == "TIFF" ? 3 : 1);
    for (int tag = 1; tag <= 8 && (file.format == "JPEG" || file.format == "PNG"); ++tag) {
      const std::string tagged = samples::WithOrientation(file.bytes, tag);
      EXPECT_EQ(ReadOrientation(tagged).tag, tag);
      EXPECT_EQ(DecodeImage(File(tagged)).rgb, DecodeImage(File(file.bytes)).rgb);
      EXPECT_EQ(Inspect(File(tagged)).notes.size(), tag == 1 ? 0 : 1);
    }
  }
}

TEST(Orientation, ShowsAnImageAsExifDefines) {
  // 1 2 3
  // 4 5 6
  Image stored{3, 2, {}};
  for (const char pixel : "123456"s) stored.rgb.insert(stored.rgb.end(), 3, pixel);
  int tag = 0;
  for (const char* expected :
       {"123456", "321654", "654321", "456123", "142536", "415263", "635241", "362514"}) {
    const Image shown = AsShown(stored, {++tag});
    std::string pixels;
    for (size_t i = 0; i < shown.rgb.size(); i += 3) pixels += static_cast<char>(shown.rgb[i]);
    EXPECT_EQ(pixels, expected);
    EXPECT_EQ(shown.width, tag < 5 ? 3 : 2);
  }
}

}  // namespace
}  // namespace boresight
