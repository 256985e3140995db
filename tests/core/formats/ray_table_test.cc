#include <gtest/gtest.h>

#include "core/formats/ray_table_file.h"
#include "core/sim/instruments.h"
#include "core/sim/shifting_pupil.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

sim::ShiftingPupil Truth() { return {Camera(sim::SmallFisheyeLens()), 0.1}; }

TEST(RayTable, GivesBackTheCameraBetweenItsNodes) {
  const sim::ShiftingPupil truth = Truth();
  const Camera camera(ReadRayTable(truth.RayTable()).value());
  EXPECT_EQ(camera.intrinsics().width, 640);
  EXPECT_EQ(camera.intrinsics().height, 400);
  sim::Random random(1);
  for (int i = 0; i < 100; ++i) {
    const Vector2 pixel = (random.InCube(0.5).head<2>().array() + 0.5) * Eigen::Array2d(639, 399);
    const Vector3 ray = truth.camera.Unproject(pixel).value();
    EXPECT_LT((camera.Unproject(pixel).value() - ray).norm(), 1e-5);
    EXPECT_LT((camera.RayOrigin(pixel) - truth.Origin(ray)).norm(), 1e-5);
    const Vector3 point_m = truth.Origin(ray) + random.Uniform(0.8, 10) * ray;
    EXPECT_LT((camera.Project(point_m).value() - pixel).norm(), 0.01);
    EXPECT_LT((truth.Project(point_m).value() - pixel).norm(), 0.01);
  }
  EXPECT_FALSE(camera.Project({0, 0, -1}));
}

TEST(RayTable, IsToldByItsHeader) { EXPECT_FALSE(ReadRayTable("fx: 640\nfy: 640\n")); }

TEST(RayTable, MustBeAFullGrid) {
  EXPECT_THAT([] { ReadRayTable(Truth().RayTable(3, 8)); }, Refuses("3 values of u", "full grid"));
  std::string table = Truth().RayTable(5, 5);
  table.erase(table.rfind('\n', table.size() - 2) + 1);
  EXPECT_THAT([&] { ReadRayTable(table); }, Refuses("24 rays", "full grid"));
}

TEST(RayTable, MustHaveItsOriginsInMetres) {
  const sim::ShiftingPupil in_millimetres{Truth().camera, 100};
  EXPECT_THAT([&] { ReadRayTable(in_millimetres.RayTable()); }, Refuses("origin in metres"));
}

}  // namespace
}  // namespace boresight
