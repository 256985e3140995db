#include <gtest/gtest.h>

#include "core/formats/decode.h"
#include "core/formats/inspect.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using namespace std::string_literals;

const std::vector<Vector3> two_points = {{1.5, -2.25, 3}, {4, 5.5, -6.75}};

TEST(TextCloud, IsTheSameHoweverItWasSaved) {
  for (const std::string& text : {
           "1.5 -2.25 3\n4 5.5 -6.75"s,
           "  1.5\t-2.25   3 \r\n\r\n+4e0\t5.5 -6.75 \r\n"s,
           "1.5,-2.25,3\r4,5.5,-6.75\r"s,
           "\xEF\xBB\xBFX, Y, Z\n1.5, -2.25, 3\n4, 5.5, -6.75\n"s,
           Utf16("x\ty\tz\r\n1.5\t-2.25\t3\r\n4\t5.5\t-6.75\r\n"),
           "Scan of bay 2, van 7\nx;y;z\n1,5;-2,25;3\n;;\n4;5,5;-6,75\n"s,
           "1,5 -2,25 3\n4 5,5 -6,75\n"s,
           "x,y,z\n\"1,5\",\"-2,25\",3\n4,\"5,5\",\"-6,75\"\n"s,
           "2\n1.5 -2.25 3 -1613 52 70 64\n4 5.5 -6.75 -1998 58 76 67\n"s,
           "1\n1.5 -2.25 3\n1\n4 5.5 -6.75\n"s,
           "# made by a tool\n//X,Y,Z\n1.5,-2.25,3\n# a remark\n4,5.5,-6.75\n"s,
           "time,z,y,x\n12:00:01,3,-2.25,1.5\n12:00:02,-6.75,5.5,4\n"s,
           "X [mm],Y [mm],Z [mm]\n1500,-2250,3000\n4000,5500,-6750\n"s,
           "X [mm] Y [mm] Z [mm] a b\n1500 -2250 3000 7 8\n4000 5500 -6750 7 8\n"s,
           "x;y;z\n[mm];[mm];[mm]\n1500;-2250;3000\n4000;5500;-6750\n"s,
           "x y z (mm)\n1500 -2250 3000\n4000 5500 -6750\n"s,
           "X, Y, Z [mm], intensity\n1500, -2250, 3000, 7\n4000, 5500, -6750, 7\n"s,
           "# x y z in mm\n1500 -2250 3000\n4000 5500 -6750\n"s,
           "Z (metres),Y (metres),X (metres)\n3,-2.25,1.5\n-6.75,5.5,4\n"s,
           "\"Points_m_XYZ:0\",\"Points_m_XYZ:1\",\"Points_m_XYZ:2\"\n1.5,-2.25,3\n4,5.5,-6.75\n"s,
           "1.5 -2.25 3\nnan nan nan\n0 0 0\n3.40282346639e+38 1 1\n4 5.5 -6.75\n"s,
       }) {
    EXPECT_EQ(DecodeCloud(File(text)).points, two_points) << text;
  }
}

TEST(TextCloud, FeetAreNotTakenForMetres) {
  EXPECT_EQ(DecodeCloud(File("x_ft,y_ft,z_ft\n1,2,4\n")).points.at(0).x(), 0.3048);
}

TEST(TextCloud, SaysWhatIsWrongInsteadOfGuessing) {
  const auto reading = [](const std::string& text) {
    return [=] { DecodeCloud(File(text, "a.xyz")); };
  };
  EXPECT_THAT(reading(""), Refuses("a.xyz", "empty"));
  EXPECT_THAT(reading("1 2 3\n4 five 6\n7 8 9\n"), Refuses("line 2", "five"));
  EXPECT_THAT(reading("x,y,z\n1,2.O,3\n4,5,6\n"), Refuses("line 2", "2.O"));
  EXPECT_THAT(reading("#N/A,2,3\n4,5,6\n"), Refuses("line 1", "#N/A"));
  EXPECT_THAT(reading("1 2 3\n4 5"), Refuses("line 2", "truncated"));
  EXPECT_THAT(reading("3\n1 2 3\n4 5 6\n"), Refuses("2 of the 3"));
  EXPECT_THAT(reading("1,5,2,25,3,5\n"), Refuses("decimal"));
  EXPECT_THAT(reading("x,y,z\n1,5,2,25,3\n"), Refuses("5 cells under 3"));
  EXPECT_THAT(reading("azimuth,elevation,range\n1,2,3\n"), Refuses("needs x, y and z"));
  EXPECT_THAT(reading("y,x,height\n1,2,3\n"), Refuses("'y x height'", "name them"));
  EXPECT_THAT(reading("x_cm,y_cm,z\n1,2,3\n"), Refuses("the same unit"));
  EXPECT_THAT(reading("x y z (km)\n1 2 3\n"), Refuses("in km"));
  EXPECT_THAT(reading("x,y,z\nmm,mm,m\n1,2,3\n"), Refuses("line 2", "one unit"));
  EXPECT_THAT(reading("x_mm,y_mm,z_mm\ncm,cm,cm\n1,2,3\n"), Refuses("line 2", "one unit"));
  EXPECT_THAT(reading("Dear colleague,\nthe van is late.\n"), Refuses("not a point cloud"));
  EXPECT_THAT(reading("PK\3\4\0\0\1\2"s), Refuses("format"));
}

TEST(Pcd, AHeaderThatClaimsBillionsIsRefused) {
  for (const char* encoding : {"ascii", "binary", "binary_compressed"}) {
    const std::string bytes =
        "VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 4000000000\nDATA "s + encoding +
        "\n1 2 3\n";
    EXPECT_THAT([&] { DecodeCloud(File(bytes)); }, Refuses("truncated"));
  }
}

TEST(Pcd, FindsTheRingUnderOtherNamesAndPastPadding) {
  const PointCloud cloud =
      DecodeCloud(File("VERSION .7\r\nFIELDS X Y Z _ laser_id\r\nSIZE 8 8 8 1 1\r\nTYPE F F F U "
                       "U\r\nCOUNT 1 1 1 2 1\r\n"
                       "WIDTH 2\r\nDATA ascii\r\n1.5 -2.25 3 0 0 9\r\n4 5.5 -6.75 0 0 11\r\n"));
  EXPECT_EQ(cloud.points, two_points);
  EXPECT_EQ(cloud.rings, (std::vector{9, 11}));
}

TEST(Ply, ReadsBigEndianVerticesAfterFaces) {
  const std::string bytes =
      "ply\nformat binary_big_endian 1.0\nelement face 1\nproperty list uchar short corners\n"
      "element vertex 1\nproperty short x\nproperty short y\nproperty float z\nend_header\n"
      "\2\0\7\0\7\1\2\xFF\xFE\x3F\xC0\0\0"s;
  EXPECT_EQ(DecodeCloud(File(bytes)).points, std::vector{Vector3(258, -2, 1.5)});
}

TEST(Ply, ARowWithMoreValuesThanPropertiesIsRefused) {
  const std::string bytes =
      "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\n"
      "property float z\nend_header\n1 2 3 40\n4 5 6 40\n";
  EXPECT_THAT([&] { DecodeCloud(File(bytes)); }, Refuses("1 2 3 40", "properties"));
}

TEST(TypedCloud, HonoursItsStepsAndRefusesTooFewBytes) {
  using enum ScalarType;
  PackedCloud packed{
      1, 2, {{"z", 0, kInt8}, {"y", 1, kInt8}, {"x", 2, kUint8}}, false, 4, 5, "\1\xFE\3..\4\5\6."};
  EXPECT_EQ(DecodeCloud(Message(packed)).points, (std::vector<Vector3>{{3, -2, 1}, {6, 5, 4}}));
  packed.data.pop_back();
  EXPECT_THAT([&] { DecodeCloud(Message(packed)); }, Refuses("truncated"));
  packed.fields[2].offset = 4;
  EXPECT_THAT([&] { DecodeCloud(Message(packed)); }, Refuses("point_step"));
}

TEST(TypedScan, SweepsCounterClockwiseFromX) {
  const PointCloud cloud =
      DecodeCloud(Message(PackedScan{0, Radians(90), 0.1, 10, {2, 3, 0.05F, 11, NAN}}));
  ASSERT_EQ(cloud.points.size(), 2);
  EXPECT_TRUE(cloud.points[1].isApprox(Vector3(0, 3, 0)));
  EXPECT_EQ(cloud.dropped, 3);
}

TEST(Inspect, SummarisesACloud) {
  const CloudSummary summary =
      Inspect(File("x y z ring\n1 2 3 0\n3 6 5 4\n0 0 0 5\n")).cloud.value();
  EXPECT_EQ(summary.points, 2);
  EXPECT_EQ(summary.dropped_points, 1);
  EXPECT_EQ(summary.rings, 2);
  EXPECT_EQ(summary.centroid_m, (std::array<double, 3>{2, 4, 4}));
}

}  // namespace
}  // namespace boresight
