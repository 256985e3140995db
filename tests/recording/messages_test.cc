#include "tests/recording/messages.h"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "client/recording/camera_info.h"
#include "client/recording/glimpse.h"
#include "core/formats/packed_cloud.h"
#include "tests/recording/refused.h"

namespace boresight::recording {
namespace {

using test::Driver;
using test::Encoding;
using testing::ElementsAre;

CameraInfo Calibrated() {
  return {480,
          640,
          "plumb_bob",
          {-0.2, 0.1, 0, 0, 0},
          {500, 0, 319.5, 0, 510, 239.5, 0, 0, 1},
          {1, 0, 0, 0, 1, 0, 0, 0, 1},
          {450, 0, 330, 0, 0, 460, 250, 0, 0, 0, 1, 0}};
}

// The length of the frame's name shifts the alignment of all that follows.
std::vector<Driver> Drivers() {
  std::vector<Driver> drivers;
  for (const Encoding encoding : {Encoding::kRos1, Encoding::kCdr, Encoding::kCdrBigEndian}) {
    for (size_t length = 0; length < 8; ++length)
      drivers.push_back({encoding, std::string(length, 'f')});
  }
  return drivers;
}

TEST(RosMessages, AreReadInEveryEncodingAndAlignment) {
  CameraInfo info = Calibrated();
  info.roi_size = {100, 50};
  const Link link = {"/base", "lidar", FromXyzRpy({1, 2, 3}, {0.1, -0.2, 0.3}), ""};
  for (const Driver& driver : Drivers()) {
    EXPECT_EQ(ReadCameraInfo(driver.Info(info).bytes, driver.name()), info);
    EXPECT_EQ(ReadFrameId(driver.Info(info).bytes, driver.name()), driver.frame);
    EXPECT_EQ(ReadCompressedImage(driver.Compressed("\x89PNG.").bytes, driver.name()), "\x89PNG.");

    const Scan scan = ReadScan(driver.Scan({-1, 0.5, 0.1F, 30, {4, 5}}).bytes, driver.name());
    EXPECT_THAT(
        std::tie(scan.angle_min_rad, scan.angle_increment_rad, scan.range_max_m, scan.ranges_m),
        testing::FieldsAre(-1, 0.5, 30, ElementsAre(4, 5)));

    const std::vector<Link> links =
        ReadTransforms(driver.Transforms({link, link}).bytes, driver.name());
    ASSERT_EQ(links.size(), 2);
    EXPECT_EQ(links[1].parent, "base");
    EXPECT_EQ(links[1].parent_from_child, link.parent_from_child);

    const std::string bytes = driver.Points({{1, 2, 3}, {4, 5, 6}}, {7, 8}).bytes;
    const Cloud cloud = ReadCloud(bytes, driver.name());
    EXPECT_EQ(cloud.width, 2);
    EXPECT_EQ(cloud.fields.back().name, "ring");
    EXPECT_EQ(cloud.data[cloud.point_step + cloud.fields.back().offset], 8);
  }
}

// As the server reads it.
PointCloud Unpacked(const Cloud& cloud) {
  PackedCloud packed{cloud.width,    cloud.height,           {}, cloud.big_endian, cloud.point_step,
                     cloud.row_step, std::string(cloud.data)};
  for (const auto& [name, offset, type] : cloud.fields)
    packed.fields.push_back({std::string(name), offset, static_cast<ScalarType>(type)});
  return Unpack(packed);
}

TEST(RosMessages, OfLivoxAreCloudsWithIntensitiesRingsAndTimes) {
  for (const Driver& driver : Drivers()) {
    const auto [type, bytes] = driver.Livox({{1, 2, 3}, {0, 0, 0}, {4, 5, 6}});
    const Topic topic = {"/livox/lidar", type, std::string(driver.name())};
    ASSERT_EQ(KindOf(topic), Kind::kCloud);
    const PointCloud cloud = Unpacked(ReadAnyCloud(topic, bytes));
    EXPECT_THAT(cloud.points, ElementsAre(Vector3(1, 2, 3), Vector3(4, 5, 6)));
    EXPECT_THAT(cloud.intensities, ElementsAre(100, 102));
    EXPECT_THAT(cloud.rings, ElementsAre(0, 2));
    EXPECT_THAT(cloud.times_s, ElementsAre(0, testing::FloatEq(0.002F)));
  }
}

TEST(RosMessages, OfScannersKeepTheirIntensitiesAndTimes) {
  const Scan scan = {-1, 0.5, 0.25, 30, {4, 0.125, INFINITY, 31, 5}, {10, 11, 12, 13, 14}};
  const PointCloud cloud = Unpacked(AsCloud(ReadScan(Driver().Scan(scan).bytes, "ros1")));
  EXPECT_EQ(cloud.points, Unpack(PackedScan{-1, 0.5, 0.25, 30, scan.ranges_m}).points);
  EXPECT_EQ(cloud.dropped, 3);
  EXPECT_THAT(cloud.intensities, ElementsAre(10, 14));
  EXPECT_THAT(cloud.times_s, ElementsAre(0, testing::FloatEq(4e-4F)));
}

TEST(RosMessages, CutShortAreRefusedAndDamagedDoNoHarm) {
  std::mt19937 random(1);
  for (const Driver& driver : Drivers()) {
    for (const auto& [type, bytes] :
         {driver.Points({{1, 2, 3}, {4, 5, 6}}), driver.Scan({-1, 0.5, 0, 30, {4, 5}}),
          driver.Livox({{1, 2, 3}, {4, 5, 6}}),
          driver.Image({2, 2, "mono16", false, 4, "12345678"})}) {
      const Topic topic = {"/t", type, std::string(driver.name())};
      EXPECT_NO_THROW(GlimpseOf(topic, bytes));
      EXPECT_THROW(GlimpseOf(topic, bytes + "left over"), ReadError);
      for (size_t size = 0; size < bytes.size(); ++size)
        EXPECT_THROW(GlimpseOf(topic, bytes.substr(0, size)), ReadError);
      for (int trial = 0; trial < 30; ++trial) {
        std::string damaged = bytes;
        damaged[random() % bytes.size()] = static_cast<char>(random());
        try {
          EXPECT_FALSE(std::ranges::any_of(GlimpseOf(topic, damaged).cells,
                                           [](float v) { return std::isinf(v); }));
        } catch (const ReadError& error) {
          EXPECT_THAT(error.what(), testing::EndsWith("."));
        }
      }
    }
  }
}

TEST(Glimpses, FindTheBrightnessInEachEncoding) {
  const std::tuple<const char*, std::string, bool, float> cases[] = {
      {"bgra8", "\x10\x20\x30\xff", false, 0x20},
      {"yuv422", "\x80\x10", false, 0x10},
      {"yuv422_yuy2", "\x10\x80", false, 0x10},
      {"16UC1", "\x01\x02", false, 0x201},
      {"bayer_rggb16", "\x01\x02", true, 0x102}};
  for (const auto& [encoding, pixel, big_endian, brightness] : cases)
    EXPECT_THAT(GlimpseOf(Image{1, 1, encoding, big_endian, 0, pixel}).cells,
                testing::Each(brightness));
  EXPECT_THAT([] { GlimpseOf(Image{1, 1, "32FC1", false, 0, "1234"}); }, Refused("'32fc1'"));
  EXPECT_THAT([] { ReadCompressedImage(Driver().Compressed("....", "h264").bytes, "ros1"); },
              Refused("'h264' is no JPEG"));
}

TEST(CameraInfos, GiveKForRawImagesAndPForRectifiedOnes) {
  EXPECT_THAT(LensOf(Calibrated(), false),
              testing::FieldsAre("plumb_bob", 640, 480, 500, 510, 319.5, 239.5,
                                 ElementsAre(-0.2, 0.1, 0, 0, 0)));
  EXPECT_THAT(LensOf(Calibrated(), true),
              testing::FieldsAre("pinhole", 640, 480, 450, 460, 330, 250, ElementsAre()));
  CameraInfo info = Calibrated();
  EXPECT_FALSE(RectifiesForStereo(info));
  info.p[3] = -45;
  EXPECT_TRUE(RectifiesForStereo(info));
  info.distortion_model = "equidistant";
  EXPECT_EQ(LensOf(info, false).distortion.size(), 4);
}

TEST(CameraInfos, KeepTheCentreCentralThroughCroppingAndBinning) {
  CameraInfo info = Calibrated();
  info.binning = {2, 4};
  info.roi_offset = {120, 40};
  info.roi_size = {400, 400};
  EXPECT_THAT(LensOf(info, false),
              testing::FieldsAre("plumb_bob", 200, 100, 250, 127.5, 99.5, 49.5, testing::_));
  EXPECT_THAT([&] { LensOf(info, true); }, Refused("a region of the sensor"));
}

TEST(CameraInfos, MayHaveOnlyANegligibleSkew) {
  CameraInfo info = Calibrated();
  for (const double sign : {1.0, -1.0}) {
    info.k[1] = sign * 0.02;
    EXPECT_EQ(LensOf(info, false).fx, 500);
    info.k[1] = sign * 0.03;
    EXPECT_THAT([&] { LensOf(info, false); }, Refused("has a skew"));
    EXPECT_EQ(LensOf(info, true).fx, 450);
  }
}

TEST(CameraInfos, ThatSayTooLittleAreRefused) {
  EXPECT_THAT([] { LensOf({480, 640, "", {}}, false); }, Refused("not calibrated"));
  CameraInfo info = Calibrated();
  info.distortion_model = "";
  EXPECT_THAT([&] { LensOf(info, false); }, Refused("names no model"));
  info.k[0] = NAN;
  EXPECT_THAT([&] { LensOf(info, false); }, Refused("not finite"));
}

}  // namespace
}  // namespace boresight::recording
