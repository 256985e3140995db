// The encodings of typed images, against OpenCV's conversions where it has them.

#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "core/formats/decode.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

constexpr uint32_t kWidth = 48;
constexpr uint32_t kHeight = 20;

// Rows of the channels that `letters` gives for each pixel, with 3 bytes of padding. Sixteen-bit
// samples fill 10 bits.
template <typename Letters>
PackedImage Pack(const Image& image, const std::string& encoding, bool big_endian,
                 const Letters& letters) {
  const bool wide = encoding.find("16") != std::string::npos;
  PackedImage packed{kWidth, kHeight, encoding, big_endian, 0, ""};
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      for (const char letter : std::string(letters(x, y))) {
        const int value = letter == 'a' ? 0
                                        : static_cast<int>(image.At(x, y)[letter == 'r'   ? 0
                                                                          : letter == 'g' ? 1
                                                                                          : 2]);
        packed.data += (big_endian ? samples::BigEndian : samples::LittleEndian)(
            wide ? 4 * value : value, wide ? 2 : 1);
      }
    }
    packed.data += "pad";
  }
  packed.step = packed.data.size() / kHeight;
  return packed;
}

TEST(ImageMessages, OfGreyAndColourAreExact) {
  const Image image = samples::Ramp(kWidth, kHeight);
  for (const auto& [encoding, letters] :
       std::vector<std::pair<std::string, std::string>>{{"mono8", "g"},
                                                        {"mono16", "g"},
                                                        {"8UC1", "g"},
                                                        {"16UC1", "g"},
                                                        {"rgb8", "rgb"},
                                                        {"rgb16", "rgb"},
                                                        {"bgr8", "bgr"},
                                                        {"bgr16", "bgr"},
                                                        {"8UC3", "bgr"},
                                                        {"16UC3", "bgr"},
                                                        {"rgba8", "rgba"},
                                                        {"rgba16", "rgba"},
                                                        {"bgra8", "bgra"},
                                                        {"bgra16", "bgra"},
                                                        {"8UC4", "bgra"}}) {
    Image expected = image;
    for (size_t i = 0; i < image.rgb.size() && letters == "g"; ++i)
      expected.rgb[i] = image.rgb[i / 3 * 3 + 1];
    for (const bool big_endian : {false, true}) {
      const PackedImage packed =
          Pack(image, encoding, big_endian, [text = letters](int, int) { return text; });
      EXPECT_EQ(DecodeImage(Message(packed)).rgb, expected.rgb) << encoding;
    }
  }
}

// Half a pixel's shift would move these slopes by 2 levels or more.
TEST(ImageMessages, OfBayerPatternsAreNotShifted) {
  Image image{kWidth, kHeight, {}};
  for (int i = 0; i < image.width * image.height; ++i) {
    const int x = i % image.width;
    const int y = i / image.width;
    for (const int value : {5 * x, y == 0 && x < 2 ? 255 : 12 * y, 250 - 4 * x - 2 * y})
      image.rgb.push_back(value);
  }
  for (const std::string pattern : {"rggb", "bggr", "gbrg", "grbg"}) {
    for (const char* bits : {"8", "16"}) {
      const Image read =
          DecodeImage(Message(Pack(image, "bayer_" + pattern + bits, false, [&](int x, int y) {
            return pattern.substr(y % 2 * 2 + x % 2, 1);
          })));
      for (int y = 2; y + 1 < image.height; ++y) {
        for (int x = 1; x + 1 < image.width; ++x)
          ASSERT_EQ(read.At(x, y), image.At(x, y)) << pattern << bits;
      }
    }
  }
}

// OpenCV gives both pixels of a pair the same chroma, so only the first is compared.
TEST(ImageMessages, OfYuvAreAsOpenCvConvertsThem) {
  for (const auto& [encoding, code] :
       std::vector<std::pair<std::string, int>>{{"yuv422", cv::COLOR_YUV2RGB_UYVY},
                                                {"uyvy", cv::COLOR_YUV2RGB_UYVY},
                                                {"yuv422_yuy2", cv::COLOR_YUV2RGB_YUY2},
                                                {"yuyv", cv::COLOR_YUV2RGB_YUY2},
                                                {"nv12", cv::COLOR_YUV2RGB_NV12},
                                                {"nv21", cv::COLOR_YUV2RGB_NV21}}) {
    const bool planar = encoding.starts_with("nv");
    cv::Mat yuv(planar ? kHeight * 3 / 2 : kHeight, kWidth, planar ? CV_8UC1 : CV_8UC2);
    cv::RNG(1).fill(yuv, cv::RNG::UNIFORM, 16, 236);
    cv::Mat expected;
    cv::cvtColor(yuv, expected, code);
    PackedImage packed{kWidth,
                       kHeight,
                       encoding,
                       false,
                       static_cast<uint32_t>(yuv.step[0]),
                       std::string(yuv.datastart, yuv.dataend)};
    const Image read = DecodeImage(Message(packed));
    for (size_t i = 0; i < read.rgb.size(); ++i) {
      if (i % 6 >= 3) continue;
      ASSERT_NEAR(read.rgb[i], expected.data[i], 1) << encoding;
    }
    packed.step = packed.data.size() / kHeight;
    EXPECT_EQ(DecodeImage(Message(packed)).rgb, read.rgb) << encoding;
    packed.data.pop_back();
    EXPECT_THAT([&] { DecodeImage(Message(packed)); }, Refuses("too few")) << encoding;
  }
}

TEST(ImageMessages, OfYuvKeepTheirChromaInPlace) {
  // Grey, with U rising by 8 a pixel.
  PackedImage full{4, 2, "nv24", false, 4, std::string(8, '\x70')};
  for (int i = 0; i < 8; ++i) full.data += {static_cast<char>(128 + 8 * (i % 4)), '\x80'};
  const PackedImage halved{4, 2, "nv12", false, 4, std::string(8, '\x70') + "\x80\x80\x90\x80"};
  const Image image = DecodeImage(Message(full));
  EXPECT_EQ(image.At(0, 1), Eigen::Vector3f::Constant(112));
  EXPECT_EQ(image.At(1, 1), Eigen::Vector3f(112, 109, 128));
  EXPECT_EQ(DecodeImage(Message(halved)).At(1, 1), image.At(1, 1));
}

}  // namespace
}  // namespace boresight
