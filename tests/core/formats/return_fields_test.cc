// What clouds carry besides their points: intensities, rings, times and a viewpoint.

#include <gtest/gtest.h>

#include <bit>

#include "core/formats/cloud_writers.h"
#include "core/formats/decode.h"
#include "core/formats/inspect.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

auto AreSeconds(const std::vector<float>& times_s) {
  return testing::Pointwise(testing::FloatNear(1e-6F), times_s);
}

PointCloud AsciiPcd(const std::string& header, const std::string& rows) {
  return DecodeCloud(File("VERSION 0.7\n" + header + "\nPOINTS 1\nDATA ascii\n" + rows));
}

TEST(Intensities, StayWithTheirPointsInEveryFormat) {
  using enum samples::CloudFormat;
  for (uint32_t seed = 1; seed <= 5; ++seed) {
    samples::Returns returns = samples::Sweep(200, seed);
    std::vector<float> intensities;
    for (const auto& values : returns) intensities.push_back(values[3]);
    returns.insert(returns.begin() + seed, {NAN, NAN, NAN, 7, 0});
    for (const auto format : {kAsciiPcd, kBinaryPcd, kCompressedPcd, kAsciiPly, kLittlePly, kBigPly,
                              kKitti, kNuScenes, kPts, kCsv}) {
      EXPECT_EQ(DecodeCloud(File(samples::CloudFile(returns, format), "a.bin")).intensities,
                intensities)
          << static_cast<int>(format);
    }
  }
}

TEST(Intensities, AreFoundUnderTheirUsualNamesAndNeverInAnUnnamedColumn) {
  for (const std::string name : {"Intensity", "scalar_intensity", "reflectivity", "SIGNAL", "i"})
    EXPECT_THAT(DecodeCloud(File("x,y,z," + name + "\n1,2,3,40\n")).intensities, ElementsAre(40));
  EXPECT_THAT(DecodeCloud(File("x y z reflectivity intensity\n1 2 3 4 5\n")).intensities,
              ElementsAre(5));
  EXPECT_THAT(DecodeCloud(File("X [mm] Y [mm] Z [mm] intensity\n1 2 3 4\n")).intensities,
              ElementsAre(4));
  EXPECT_THAT(DecodeCloud(File("1.5 2 3 40\n")).intensities, IsEmpty());
}

TEST(Times, CountSecondsFromTheEarliestReturnInEachDriversUnit) {
  const std::array<std::string, 4> drivers[] = {
      {"time", "4 F", "-0.025", "-0.1"},                       // Velodyne.
      {"t", "4 U", "80000000", "5000000"},                     // Ouster.
      {"time_stamp", "4 U", "75000000", "0"},                  // Autoware.
      {"timestamp", "8 F", "1700000000.575", "1700000000.5"},  // Hesai, RoboSense.
      {"timestamp", "8 U", "1700000000075000000", "1700000000000000000"},
      {"time_us", "4 U", "76000", "1000"}};
  for (const auto& [name, type, later, earlier] : drivers) {
    const PointCloud cloud =
        AsciiPcd("FIELDS x y z " + name + "\nSIZE 4 4 4 " + type[0] + "\nTYPE F F F " + type[2],
                 "1 2 3 " + later + "\n0 0 0 0\n4 5 6 " + earlier + "\n");
    EXPECT_THAT(cloud.times_s, AreSeconds({0.075F, 0})) << name << type;
  }
  for (const std::string name : {"adjustedtime", "Time (\u00B5s)"}) {
    EXPECT_THAT(DecodeCloud(File("x,y,z," + name + "\n1,2,3,740000000\n4,5,6,740000050\n")).times_s,
                AreSeconds({0, 50e-6F}));
  }
}

TEST(Times, OfLivoxAreNanosecondsAndItsLinesAreRings) {
  using enum ScalarType;
  PackedCloud packed{.width = 2,
                     .fields = {{"x", 0, kInt8},
                                {"y", 1, kInt8},
                                {"z", 2, kInt8},
                                {"tag", 3, kUint8},
                                {"line", 4, kUint8},
                                {"timestamp", 5, kFloat64}},
                     .point_step = 13,
                     .data = {}};
  for (const double time_ns : {1.7e18, 1.7e18 + 2e7})
    packed.data += "\1\2\3\20\5" + samples::LittleEndian(std::bit_cast<uint64_t>(time_ns), 8);
  const PointCloud cloud = DecodeCloud(Message(packed));
  EXPECT_THAT(cloud.times_s, AreSeconds({0, 0.02F}));
  EXPECT_THAT(cloud.rings, ElementsAre(5, 5));
}

TEST(Times, InAnUnknownUnitOrFormAreLeftOut) {
  EXPECT_THAT(DecodeCloud(File("x,y,z,t\n1,2,3,0\n4,5,6,90000\n")).times_s, IsEmpty());
  EXPECT_THAT(DecodeCloud(File("x,y,z,time\n1,2,3,12:00:01\n")).times_s, IsEmpty());
}

TEST(EmptyColumns, LeaveThePointsWithoutThem) {
  const PointCloud cloud = DecodeCloud(File("x,y,z,intensity,ring\n1.5,2,3,,\n4,5,6,,\n"));
  EXPECT_EQ(cloud.points.size(), 2);
  EXPECT_THAT(cloud.rings, IsEmpty());
  EXPECT_THAT(cloud.intensities, IsEmpty());
  EXPECT_THAT(DecodeCloud(File("x;ring;y;z\n1;;2;3\n4;7;5;6\n")).rings, ElementsAre(-1, 7));
  EXPECT_THAT([] { DecodeCloud(File("x,y,z,ring\n1,2,3,4\n4,5,6")); }, Refuses("truncated"));
}

TEST(ScanTables, KeepIntensitiesAndTimes) {
  for (const char* text : {"angle_deg,range_m,intensity,time_ms\n0,2,10,5\n1,0,11,6\n2,3,12,7\n",
                           "time_ms x y rssi\n5 2 0 10\n6 0 0 11\n7 3 0.1 12\n"}) {
    const PointCloud cloud = DecodeCloud(File(text));
    EXPECT_THAT(cloud.intensities, ElementsAre(10, 12));
    EXPECT_THAT(cloud.times_s, AreSeconds({0, 0.002F}));
  }
}

TEST(MergedFrames, KeepWhatAllOfThemHave) {
  PointCloud cloud;
  cloud.Merge(DecodeCloud(File("x y z intensity time\n1 2 3 4 0.5\n")));
  cloud.Merge({});
  cloud.Merge(DecodeCloud(File("x y z intensity time\n1 2 3 5 1\n1 2 4 6 1.25\n")));
  EXPECT_THAT(cloud.times_s, ElementsAre(0, 0, 0.25));
  cloud.Merge(DecodeCloud(File("x y z intensity\n1 2 3 7\n")));
  EXPECT_THAT(cloud.intensities, ElementsAre(4, 5, 6, 7));
  EXPECT_THAT(cloud.times_s, IsEmpty());
}

TEST(CloudWriters, KeepEverythingThatIsRead) {
  const PointCloud cloud = {{{1, 2, 3}, {4, 5, 6}}, {7, 8}, 0, {0, 0.25, 2}, {9, 10}, {0, 0.5}};
  const PointCloud again = DecodeCloud(File(WritePcd(cloud)));
  EXPECT_EQ(
      std::tie(again.points, again.rings, again.viewpoint_m, again.intensities, again.times_s),
      std::tie(cloud.points, cloud.rings, cloud.viewpoint_m, cloud.intensities, cloud.times_s));
  FusedPoint point{.position_m = {1, 2, 3}};
  EXPECT_THAT(DecodeCloud(File(WritePly({point}))).intensities, IsEmpty());
  point.intensity = 40;
  EXPECT_THAT(DecodeCloud(File(WritePly({point, point}))).intensities, ElementsAre(40, 40));
}

TEST(Viewpoints, AreTheRaysOriginAndMoveNoPoint) {
  const std::string pcd = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nVIEWPOINT ";
  const std::string ply = "ply\nformat ascii 1.0\n";
  const std::string vertex =
      "element vertex 1\nproperty float x\nproperty float y\nproperty float z\n";
  const std::string camera =
      "element camera 1\nproperty float view_px\nproperty float view_py\nproperty float view_pz\n"
      "property float x_axisx\n";
  const std::string faces = "element face 1\nproperty list uchar int corners\n";
  for (const std::string& text :
       {pcd + "0.5 0 2 0.6 0 0 0.8\nPOINTS 1\nDATA ascii\n1 2 3\n",
        ply + vertex + faces + camera + "end_header\n1 2 3\n3 0 0 0\n0.5 0 2 -1\n",
        ply + camera + vertex + "end_header\n0.5 0 2 -1\n1 2 3\n"}) {
    const PointCloud cloud = DecodeCloud(File(text));
    EXPECT_THAT(cloud.points, ElementsAre(Vector3(1, 2, 3)));
    EXPECT_EQ(cloud.viewpoint_m, Vector3(0.5, 0, 2));
    EXPECT_TRUE(cloud.viewpoint_is_turned);
    EXPECT_THAT(Inspect(File(text)).notes, ElementsAre(testing::HasSubstr("(0.5, 0, 2) m")));
  }
  EXPECT_FALSE(AsciiPcd(pcd + "0 0 1 1 0 0 0", "1 2 3\n").viewpoint_is_turned);
  EXPECT_THAT([&] { AsciiPcd(pcd + "0 0 1,5 1 0 0 0", "1 2 3\n"); }, Refuses("VIEWPOINT", "1,5"));
  EXPECT_THAT([&] { DecodeCloud(File(ply + vertex + camera + "end_header\n1 2 3\n")); },
              Refuses("truncated", "camera"));
}

}  // namespace
}  // namespace boresight
