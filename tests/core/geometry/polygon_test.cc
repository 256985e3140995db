#include "core/geometry/polygon.h"

#include <gmock/gmock.h>

#include "core/sim/random.h"

namespace boresight {
namespace {

using testing::DoubleEq;
using testing::Pair;

TEST(Polygon, MeasuresARightTriangle) {
  const Polygon triangle({{1, 1}, {5, 1}, {1, 4}});
  EXPECT_DOUBLE_EQ(triangle.Area(), 6);
  EXPECT_DOUBLE_EQ(triangle.Diameter(), 5);
  EXPECT_DOUBLE_EQ(triangle.Width(), 2.4);
  EXPECT_TRUE(triangle.Outward(1).isApprox(Vector2(0.6, 0.8)));
  EXPECT_EQ(triangle.Vertex(-1), triangle.Vertex(2));
  EXPECT_EQ(triangle.Vertex(3), triangle.Vertex(0));
}

TEST(Polygon, HasTheCentroidOfItsAreaAndNotOfItsVertices) {
  EXPECT_TRUE(Polygon({{0, 0}, {2, 0}, {1, 1}, {0, 1}}).Centroid().isApprox(Vector2(7, 4) / 9));
}

TEST(Polygon, SaysHowFarOutsideWhichSide) {
  const Polygon rectangle = Polygon::Rectangle({4, 2});
  EXPECT_THAT(rectangle.Outside({2.5, 0}), Pair(DoubleEq(0.5), 1));
  EXPECT_THAT(rectangle.Outside({0, 0.75}), Pair(DoubleEq(-0.25), 2));
}

TEST(ConvexHull, GoesCounterClockwiseWithoutInnerCollinearOrRepeatedPoints) {
  EXPECT_THAT(ConvexHull({{2, 2}, {1, 1}, {0, 2}, {1, 0}, {0, 0}, {2, 0}, {2, 2}}),
              testing::ElementsAre(Vector2(0, 0), Vector2(2, 0), Vector2(2, 2), Vector2(0, 2)));
}

TEST(ConvexHull, OfPointsOnALineIsItsEnds) {
  EXPECT_THAT(ConvexHull({{1, 1}, {3, 3}, {0, 0}, {2, 2}}),
              testing::ElementsAre(Vector2(0, 0), Vector2(3, 3)));
}

TEST(ConvexHull, HoldsEveryPoint) {
  sim::Random random(1);
  for (int count = 3; count < 300; count += 7) {
    std::vector<Vector2> points(count);
    for (Vector2& point : points) point = random.InCube(1).normalized().head<2>();
    const Polygon hull(ConvexHull(points));
    for (const Vector2& point : points) EXPECT_LT(hull.Outside(point).first, 1e-12) << count;
  }
}

}  // namespace
}  // namespace boresight
