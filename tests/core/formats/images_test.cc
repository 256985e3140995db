#include <gtest/gtest.h>
#include <png.h>

#include "core/formats/decode.h"
#include "core/formats/image_codecs.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using namespace std::string_literals;

Image Ramp() {
  Image image{64, 48, {}};
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      for (const int value : {4 * x, 5 * y, 200}) image.rgb.push_back(value);
    }
  }
  return image;
}

std::string Png(const void* pixels, uint32_t width, uint32_t height, uint32_t format) {
  png_image png = {};
  png.version = PNG_IMAGE_VERSION;
  png.width = width;
  png.height = height;
  png.format = format;
  std::string bytes(1 << 16, '\0');
  png_alloc_size_t size = bytes.size();
  png_image_write_to_memory(&png, bytes.data(), &size, 0, pixels, 0, nullptr);
  return bytes.substr(0, size);
}

std::string RampPng() { return Png(Ramp().rgb.data(), 64, 48, PNG_FORMAT_RGB); }

TEST(Images, PngIsExactAndJpegIsClose) {
  EXPECT_EQ(DecodeImage(File(RampPng())).rgb, Ramp().rgb);
  EXPECT_LT(
      (DecodeImage(File(WriteJpeg(Ramp()))).At(50, 10) - Eigen::Vector3f(200, 50, 200)).norm(), 4);
}

TEST(Images, TwelveBitGreyFillsTheRange) {
  const std::array<uint16_t, 4> grey = {0, 819, 1638, 4095};
  const Image image = DecodeImage(File(Png(grey.data(), 2, 2, PNG_FORMAT_LINEAR_Y)));
  EXPECT_EQ(image.At(1, 0), Eigen::Vector3f::Constant(51));
  EXPECT_EQ(image.At(1, 1), Eigen::Vector3f::Constant(255));
}

TEST(Images, TruncatedFilesAreRefused) {
  for (const std::string& bytes : {RampPng(), WriteJpeg(Ramp())}) {
    for (const size_t size : {size_t{20}, bytes.size() - 40}) {
      EXPECT_THAT([&] { DecodeImage(File(bytes.substr(0, size), "front")); },
                  Refuses("front", "truncated"));
    }
  }
}

TEST(Images, TheWrongKindOfFileIsNamed) {
  EXPECT_THAT([] { DecodeCloud(File(RampPng(), "roof.pcd")); },
              Refuses("roof.pcd", "an image (PNG)"));
  EXPECT_THAT([] { DecodeImage(File("1 2 3\n", "front.png")); },
              Refuses("front.png", "a point cloud"));
}

TEST(TypedImage, HonoursEncodingAndStep) {
  PackedImage packed{2, 2, "bgr8", false, 7, "\1\2\3\4\5\6.\7\10\11\12\13\14."s};
  EXPECT_EQ(DecodeImage(Message(packed)).At(0, 1), Eigen::Vector3f(9, 8, 7));
  packed.height = 3;
  EXPECT_THAT([&] { DecodeImage(Message(packed)); }, Refuses("too few"));
  packed.encoding = "32FC1";
  EXPECT_THAT([&] { DecodeImage(Message(packed)); }, Refuses("32FC1", "bgr8"));
}

TEST(IntrinsicsFile, ReadsCameraInfoAndTheJobsOwnKeys) {
  for (const char* text :
       {"image_width: 640\nimage_height: 480\ncamera_matrix: {rows: 3, cols: 3, data: [500, 0, "
        "321, 0, 501, 239, 0, 0, 1]}\n"
        "distortion_model: equidistant\ndistortion_coefficients: {data: [0.1, 0, 0, 0.2]}\n",
        "{model: equidistant, width: 640, height: 480, fx: 500, fy: 501, cx: 321, cy: 239, "
        "distortion: [0.1, 0, 0, 0.2]}"}) {
    const Intrinsics k = DecodeIntrinsics(File(text));
    EXPECT_EQ(std::tie(k.model, k.width, k.height, k.fx, k.fy, k.cx, k.cy),
              std::tuple("equidistant", 640, 480, 500, 501, 321, 239));
    EXPECT_EQ(k.distortion, (std::vector{0.1, 0.0, 0.0, 0.2}));
  }
  EXPECT_THAT([] { DecodeIntrinsics(File("fx: 500\ndistorsion: [1]\n", "rear.yaml")); },
              Refuses("rear.yaml", "line 2", "distorsion"));
  EXPECT_THAT([] { DecodeIntrinsics(File("cam0: {focal: [1, 2, 3, 4]}\n")); },
              Refuses("camera_info"));
}

}  // namespace
}  // namespace boresight
