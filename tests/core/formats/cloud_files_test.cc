// Seeded clouds through every format, and the formats that have no header.

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <random>

#include "core/formats/decode.h"
#include "core/formats/inspect.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/point_tables.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using enum samples::CloudFormat;
using namespace std::string_literals;
using samples::CloudFile;
using samples::Returns;
using samples::Sweep;

std::vector<Vector3> PointsOf(const Returns& returns) {
  std::vector<Vector3> points;
  for (const auto& values : returns) points.emplace_back(values[0], values[1], values[2]);
  return points;
}

// The given fields of each return as floats. Field 5 is zero.
std::string Floats(const Returns& returns, const std::vector<size_t>& fields) {
  std::string bytes;
  for (const auto& values : returns) {
    for (const size_t i : fields)
      bytes += samples::LittleEndian(std::bit_cast<uint32_t>(i < 5 ? values[i] : 0), 4);
  }
  return bytes;
}

TEST(CloudFiles, GiveBackEveryPointAndCountTheMissingOnes) {
  for (uint32_t seed = 1; seed <= 20; ++seed) {
    Returns returns = Sweep(100 + 7 * seed, seed);
    const std::vector<Vector3> points = PointsOf(returns);
    const int last_ring = static_cast<int>(returns.back()[4]);
    for (const float none : {NAN, 0.0F, std::numeric_limits<float>::max()})
      returns.insert(returns.begin() + seed, {none, none, none, 0, 0});
    for (const auto format : {kAsciiPcd, kBinaryPcd, kCompressedPcd, kAsciiPly, kLittlePly, kBigPly,
                              kKitti, kNuScenes, kXyz, kPts, kCsv}) {
      SCOPED_TRACE(testing::Message()
                   << "seed " << seed << ", format " << static_cast<int>(format));
      const PointCloud cloud = DecodeCloud(File(CloudFile(returns, format), "scan.BIN"));
      ASSERT_EQ(cloud.points, points);
      EXPECT_EQ(cloud.dropped, 3);
      const bool has_rings = format != kKitti && format != kXyz && format != kPts;
      EXPECT_EQ(cloud.rings.empty() ? -1 : cloud.rings.back(), has_rings ? last_ring : -1);
    }
  }
}

// Each of these sizes suits points of 3, 4, 5, 6 and 8 floats.
TEST(FloatCloud, IsToldFromItsNumbersAndNeverMisread) {
  for (uint32_t seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Returns returns = Sweep(1200, seed);
    if (seed % 2 == 0) std::ranges::shuffle(returns, std::mt19937(seed));
    for (auto& values : returns) {
      if (seed % 3 == 0) values[3] = std::round(255 * values[3]);
      // No sign then gives a wrong layout away.
      for (size_t i = 0; i < 3 && seed % 5 == 0; ++i) values[i] = std::abs(values[i]);
    }
    EXPECT_EQ(DecodeCloud(File(CloudFile(returns, kKitti), "a.bin")).points, PointsOf(returns));
    EXPECT_EQ(DecodeCloud(File(CloudFile(returns, kNuScenes), "a.bin")).points, PointsOf(returns));
    for (const auto& fields : std::vector<std::vector<size_t>>{
             {0, 1, 2}, {0, 1, 2, 4, 3}, {0, 1, 2, 3, 4, 5}, {0, 1, 2, 5, 3, 4, 5, 5}}) {
      if (fields.size() == 5 && seed % 3 == 0) continue;  // That is nuScenes' layout.
      EXPECT_THAT([&] { DecodeCloud(File(Floats(returns, fields), "a.bin")); },
                  Refuses("not clearly", "PCD"))
          << fields.size();
    }
  }
}

TEST(FloatCloud, NeedsItsNameAndAllItsBytes) {
  const std::string bytes = CloudFile(Sweep(100, 1), kNuScenes);
  EXPECT_EQ(Inspect(File(bytes, "top.pcd.bin")).format, "nuScenes");
  EXPECT_EQ(Inspect(File(CloudFile(Sweep(100, 1), kKitti), "8.bin")).format, "KITTI");
  EXPECT_THAT([&] { DecodeCloud(File(bytes, "top.dat")); }, Refuses("ends in .bin"));
  for (size_t lost = 1; lost < 20; ++lost) {
    EXPECT_THAT([&] { DecodeCloud(File(bytes.substr(0, bytes.size() - lost), "top.bin")); },
                Refuses("truncated"));
  }
}

TEST(CloudFiles, CopiedInTextModeAreRefused) {
  for (const auto format : {kBinaryPcd, kLittlePly}) {
    std::string converted;
    for (const char byte : CloudFile(Sweep(300, 1), format))
      converted += byte == '\n' ? "\r\n"s : std::string(1, byte);
    EXPECT_THAT([&] { DecodeCloud(File(converted)); }, Refuses("binary mode"));
  }
}

TEST(CloudFiles, OfOtherFormatsAreNamed) {
  for (const std::string& head :
       {"\xD4\xC3\xB2\xA1"s, "\xA1\xB2\xC3\xD4"s, "\x4D\x3C\xB2\xA1"s, "\xA1\xB2\x3C\x4D"s,
        "\n\r\r\n\x1C\0\0\0\x4D\x3C\x2B\x1A"s, "livox_tech\0\0"s}) {
    EXPECT_THAT([&] { DecodeCloud(File(head)); }, Refuses("packet capture", "driver"));
  }
  EXPECT_THAT([] { DecodeCloud(File("LASF\0\0"s)); }, Refuses("LAS", "PCD"));
  EXPECT_THAT([] { DecodeCloud(File("version https://git-lfs.github.com/spec/v1\n")); },
              Refuses("git lfs pull"));
}

TEST(TextCloud, RowNumbersAreNotTakenForX) {
  const std::string rows = "0,1.5,2,3\n1,1.6,2,3\n2,1.7,2,3\n3,1.8,2,3\n";
  EXPECT_THAT([&] { DecodeCloud(File(rows)); }, Refuses("number the rows", "header"));
  EXPECT_EQ(DecodeCloud(File(",x,y,z\n" + rows)).points.back(), Vector3(1.8, 2, 3));
}

TEST(TextCloud, GroupedThousandsAreNotTakenForOtherNumbers) {
  EXPECT_THAT([] { DecodeCloud(File("1,5 2,5 3,5\n1 234,5 2,5 3,5\n")); },
              Refuses("line 2", "thousands"));
  EXPECT_THAT([] { DecodeCloud(File("x\ty\tz\n1.5\t2\t3\n1,234\t2\t3\n")); },
              Refuses("line 3", "thousands"));
  EXPECT_EQ(DecodeCloud(File("1 2 3\n\u22124.5 5 6 # typeset\n")).points.back(),
            Vector3(-4.5, 5, 6));
}

TEST(SurveyedPoints, HaveTheSameIdsInAWesternCodePageAndNoTotal) {
  EXPECT_EQ(ReadSurveyedPoints(File("T\xFCr 1.5 2 3\n")).at(0).id, "T\u00FCr");
  EXPECT_THAT([] { ReadSurveyedPoints(File("T\u00FCr 1 2 3\nT\xFCr 4 5 6\n")); },
              Refuses("id T\u00FCr is also"));
  EXPECT_THAT([] { ReadSurveyedPoints(File("1,1.5,2,3\n2,4,5,6\nTotal,5.5,7,9\n")); },
              Refuses("line 3", "sums up"));
}

TEST(TypedCloud, TakesItsFieldsInAnyOrderTypeAndPlace) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int ring = 1 + trial % 100;
    std::vector<std::pair<std::string, int>> values = {
        {"x", 3},
        {"Y", 100},
        {"z", 7},
        {"t", 9},
        {std::array{"ring", "channel", "laser_id"}[trial % 3], ring}};
    std::ranges::shuffle(values, random);
    PackedCloud packed{
        .width = 2, .fields = {}, .big_endian = trial % 2 == 0, .row_step = 2, .data = {}};
    for (const auto& [name, value] : values) {
      const auto type = static_cast<ScalarType>(1 + random() % 10);
      const uint64_t bits =
          type == ScalarType::kFloat32   ? std::bit_cast<uint32_t>(static_cast<float>(value))
          : type == ScalarType::kFloat64 ? std::bit_cast<uint64_t>(static_cast<double>(value))
                                         : value;
      packed.data.append(random() % 4, '\xFF');
      packed.fields.push_back({name, static_cast<uint32_t>(packed.data.size()), type});
      packed.data +=
          (packed.big_endian ? samples::BigEndian : samples::LittleEndian)(bits, SizeOf(type));
    }
    packed.point_step = packed.data.size();
    packed.data += packed.data;
    const PointCloud cloud = DecodeCloud(Message(packed));
    ASSERT_EQ(cloud.points, std::vector(2, Vector3(3, 100, 7))) << trial;
    ASSERT_EQ(cloud.rings, std::vector(2, ring)) << trial;
  }
}

TEST(Inspect, TellsTablesOfPointsFromClouds) {
  const auto size = [](const std::string& text) {
    const Inspection inspection = Inspect(File(text));
    EXPECT_NE(inspection.table.has_value(), inspection.cloud.has_value());
    const TableSummary table = inspection.table.value_or(TableSummary());
    return std::pair<int, int>(table.rows, table.columns);
  };
  EXPECT_EQ(size("id,u,v\n1,10.5,20\n2,30,40\n"), std::pair(2, 3));
  EXPECT_EQ(size("x y z u v\n1.5 2 3 4 5\n"), std::pair(1, 5));
  EXPECT_EQ(size("P2 1.5 2 3\nP3 4 5 6\n"), std::pair(2, 4));
  EXPECT_EQ(size("4\n11 1.5 2 3\n12 4 5 6\n21 4 5 7\n22 4 5 8\n"), std::pair(4, 4));
  EXPECT_EQ(size("1.5 2 3 9\n4 5 6 9\n"), std::pair(0, 0));
  EXPECT_THAT([] { Inspect(File("id,u,v\n1,10.5,20\n1,30,40\n")); }, Refuses("id 1 is also"));
}

}  // namespace
}  // namespace boresight
