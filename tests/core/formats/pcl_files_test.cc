// The readers against files that PCL writes.

// clang-tidy 22 rejects what Boost 1.74's numeric_cast instantiates, and PCL's headers call it. So
// the linter alone is given a plain cast.
#ifdef __clang_analyzer__
#include <boost/numeric/conversion/cast.hpp>
#define numeric_cast implicit_cast
#include <boost/implicit_cast.hpp>
#endif

#include <gtest/gtest.h>
#include <pcl/io/pcd_io.h>
#include <pcl/io/ply_io.h>

#include <fstream>

#include "core/formats/decode.h"
#include "core/sim/random.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"
#include "tests/support/temp_dir.h"

namespace boresight {
namespace {

constexpr int kPoints = 200;

Vector3 Point(int i) { return {0.25 * i + 1, -0.5 * i, 3}; }

// An organised cloud with padding, a ring and one missing return.
std::string WrittenByPcl(const std::string& encoding) {
  pcl::PointCloud<pcl::PointXYZL> typed(kPoints / 4, 4);
  for (int i = 0; i < kPoints; ++i) {
    typed[i].getVector3fMap() = Point(i).cast<float>();
    typed[i].label = i % 16;
  }
  typed.back().x = NAN;
  pcl::PCLPointCloud2 cloud;
  pcl::toPCLPointCloud2(typed, cloud);
  cloud.fields.back().name = "ring";

  const test::TempDir folder;
  const std::string path = folder.path() / "cloud";
  const Eigen::Vector4f origin(0.5, 0, 2, 0);
  if (encoding == "pcd_ascii") pcl::PCDWriter().writeASCII(path, cloud, origin);
  if (encoding == "pcd_binary") pcl::PCDWriter().writeBinary(path, cloud, origin);
  if (encoding == "pcd_compressed") pcl::PCDWriter().writeBinaryCompressed(path, cloud, origin);
  if (encoding == "ply_ascii") pcl::PLYWriter().writeASCII(path, cloud, origin);
  if (encoding == "ply_binary") pcl::PLYWriter().writeBinary(path, cloud, origin);
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

class PclFile : public testing::TestWithParam<std::string> {};

TEST_P(PclFile, IsReadExactly) {
  const PointCloud cloud = DecodeCloud(File(WrittenByPcl(GetParam())));
  ASSERT_EQ(cloud.points.size(), kPoints - 1);
  EXPECT_EQ(cloud.dropped, 1);
  EXPECT_EQ(cloud.viewpoint_m, Vector3(0.5, 0, 2));
  EXPECT_FALSE(cloud.viewpoint_is_turned);
  for (int i = 0; i < kPoints - 1; ++i) {
    ASSERT_EQ(cloud.points[i], Point(i));
    ASSERT_EQ(cloud.rings.at(i), i % 16);
  }
}

TEST_P(PclFile, IsRefusedWhenCutShort) {
  const std::string bytes = WrittenByPcl(GetParam());
  for (const size_t size : {60, 900}) {
    EXPECT_THAT([&] { DecodeCloud(File(bytes.substr(0, size), "roof.pcd")); },
                Refuses("roof.pcd", "truncated"));
  }
}

TEST_P(PclFile, IsReadOrRefusedHoweverItIsDamaged) {
  const std::string sound = WrittenByPcl(GetParam());
  sim::Random random(1);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string bytes = sound;
    for (int i = 0; i < 3; ++i)
      bytes[static_cast<size_t>(random.Uniform(0, 400))] =
          static_cast<char>(random.Uniform(0, 127));
    try {
      for (const Vector3& point : DecodeCloud(File(bytes)).points) ASSERT_TRUE(point.allFinite());
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

INSTANTIATE_TEST_SUITE_P(Encodings, PclFile,
                         testing::Values("pcd_ascii", "pcd_binary", "pcd_compressed", "ply_ascii",
                                         "ply_binary"),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace boresight
