#include <gtest/gtest.h>

#include <cmath>

#include "core/formats/decode.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using namespace std::string_literals;

// 181 rays from -90 to 90 degrees, all at 2.5 m.
std::string HalfCircle(const std::string& header, double degree, double metre) {
  std::string text = header;
  for (int i = -90; i <= 90; ++i) {
    text += std::to_string(i * degree) + "," + std::to_string(2.5 * metre) + "\n";
  }
  return text;
}

TEST(ScanTable, IsTheSameHoweverItWasSaved) {
  for (const std::string& text : {
           "angle_rad,range_m\n0,1.5\n1.57079632679,2\n"s,
           "Scan 4\nAngle [deg];Distance (mm);Quality\n0,0;1500;47\n90,0;2000;47\n"s,
           "# index range_cm angle_deg\n0 150 0\n1 200 90\n"s,
           Utf16("angle_deg\trange\r\n0\t1.5\r\n90\t2\r\n"),
           "angle_deg,range_m,Remarks\n0,1.5,\n90,2,door\n"s,
           "angle,range\ndeg,cm\n0,150\n90,200\n"s,
           "x;y\n[mm];[mm]\n1500;0\n0;2000\n"s,
           "x y (mm)\n1500 0\n0 2000\n"s,
           "1.5 0\n0 2\n"s,
           "2\n1,5;0\n0;2\n"s,
           "y_mm,x_mm,intensity\n0,1500,80\n2000,0,90\n"s,
           "X, Y, Z, Amplitude, TimeStamp\n1.5, 0, 0, 200, 1700000000000000000\n"
           "3.40282346639e+38, 3.40282346639e+38, 3.40282346639e+38, -1, 1700000000000000000\n"
           "0, 2, 0, 200, 1700000000000000000\n"s,
       }) {
    const PointCloud cloud = DecodeCloud(File(text));
    ASSERT_EQ(cloud.points.size(), 2) << text;
    EXPECT_TRUE(cloud.points[0].isApprox(Vector3(1.5, 0, 0), 1e-9)) << text;
    EXPECT_TRUE(cloud.points[1].isApprox(Vector3(0, 2, 0), 1e-9)) << text;
  }
}

TEST(ScanTable, MissingReturnsAreCountedEvenIfThereIsNothingElse) {
  const std::pair<const char*, int> cases[] = {
      {"angle_rad,range_m\n-0.1,\n0,inf\n0.1,nan\n0.2,0\n0.3,-1\n0.4,3.4028235e38\n", 6},
      {"angle_deg,range\n1,inf\n2,inf\n", 2},
      {"angle_deg,range_m\n1,\n2,\n", 2},
      {"nan nan\n0 0\n", 2},
      {"X, Y, Z, Amplitude, TimeStamp\n3.4e+38, 3.4e+38, 3.4e+38, -1, 17\n", 1}};
  for (const auto& [text, missing] : cases) {
    const PointCloud cloud = DecodeCloud(File(text));
    EXPECT_TRUE(cloud.points.empty()) << text;
    EXPECT_EQ(cloud.dropped, missing) << text;
  }
}

TEST(ScanTable, TellsAnUnstatedUnitFromAWideSweep) {
  for (const double degree : {1.0, Radians(1)}) {
    const PointCloud cloud = DecodeCloud(File(HalfCircle("angle,range\n", degree, 1)));
    EXPECT_TRUE(cloud.points.back().isApprox(Vector3(0, 2.5, 0), 1e-5)) << degree;
  }
}

TEST(ScanTable, SaysWhatIsWrongInsteadOfGuessing) {
  const std::string cases[][2] = {
      {"angle,range\n0,1.5\n1,1.5\n2,1.5\n", "angle_rad or angle_deg"},
      {HalfCircle("angle,range\n", 100, 1), "angle_rad or angle_deg"},
      {HalfCircle("angle_rad,range\n", 1, 1), "too far for radians"},
      {HalfCircle("angle,range\n", 1, 1000), "range_mm"},
      {HalfCircle("", Radians(1), 1), "angles and ranges"},
      {HalfCircle("index,range\n", 1, 1), "both an angle and a range"},
      {"angle_deg,range_m\n0,1.5\n1,1.S\n2,1.5\n", "line 3"},
      {"angle_deg,range_m\n0,1.5\n1,1.5\n2.", "line 4"},
      {"angle_deg,range_m\n0,1.5\nnan,1.5\n", "line 3"},
      {"angle_deg,range_m,elevation_deg\n0,1.5,2\n", "needs x, y and z"},
      {"1.5 2\n2.5 3\n4.5 5 6\n", "line 3"},
      {"angle_deg,range_m\ndeg,mm\n0,1.5\n1,1.5\n", "both in m and in mm"},
      {"angle,range\nmrad,m\n0,1.5\n1,1.5\n", "angle in 'mrad'"},
      {"1,5\n2,25\n", "mark decimals"},
  };
  for (const auto& mistake : cases) {
    EXPECT_THAT([&] { DecodeCloud(File(mistake[0], "scan.csv")); }, Refuses("scan.csv", mistake[1]))
        << mistake[0];
  }
}

TEST(ScanTable, AThirdCoordinateIsNotDropped) {
  for (const char* text : {"x,y,height\n1,2,3\n", "# x y\n1 2 3\n", "1 1\n1 2 3\n"}) {
    EXPECT_EQ(DecodeCloud(File(text)).points, std::vector{Vector3(1, 2, 3)}) << text;
  }
}

}  // namespace
}  // namespace boresight
