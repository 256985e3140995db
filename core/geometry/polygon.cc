#include "core/geometry/polygon.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace boresight {
namespace {

// Akl and Toussaint: a point inside the ring of the outermost ones is not on the hull, so it need
// not be sorted.
void DropInnerPoints(std::vector<Vector2>& points) {
  std::array<double, 8> most;
  most.fill(-HUGE_VAL);
  std::vector<Vector2> ring(most.size(), points.front());
  for (const Vector2& point : points) {
    const double x = point.x();
    const double y = point.y();
    const std::array<double, 8> reach = {x, x + y, y, y - x, -x, -x - y, -y, x - y};
#pragma GCC unroll 8
    for (size_t way = 0; way < most.size(); ++way) {
      if (reach[way] > most[way]) most[way] = reach[way], ring[way] = point;
    }
  }
  ring.push_back(ring.front());
  ring.erase(std::ranges::unique(ring).begin(), ring.end());
  if (ring.size() < 4) return;
  std::erase_if(points, [&](const Vector2& point) {
    const auto is_outside = [&](const Vector2& a, const Vector2& b) {
      return Cross(b - a, point - a) <= 0;
    };
    return std::ranges::adjacent_find(ring, is_outside) == ring.end();
  });
}

}  // namespace

// Andrew's monotone chain.
std::vector<Vector2> ConvexHull(std::vector<Vector2> points) {
  if (points.size() < 3) return points;
  DropInnerPoints(points);
  std::ranges::sort(points, {}, [](const Vector2& p) { return std::pair(p.x(), p.y()); });
  std::vector<Vector2> hull;
  for (int half = 0; half < 2; ++half) {
    const size_t start = hull.size();
    for (const Vector2& point : points) {
      while (hull.size() >= start + 2 &&
             Cross(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0) {
        hull.pop_back();
      }
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

double SignedArea(const std::vector<Vector2>& polygon) {
  double twice = 0;
  for (size_t i = 0; i < polygon.size(); ++i)
    twice += Cross(polygon[i], polygon[(i + 1) % polygon.size()]);
  return twice / 2;
}

// Counts the sides that a line from the point to the right crosses.
bool IsInside(const std::vector<Vector2>& polygon, const Vector2& point) {
  bool inside = false;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vector2& a = polygon[i];
    const Vector2& b = polygon[(i + 1) % polygon.size()];
    if ((a.y() > point.y()) != (b.y() > point.y()) &&
        point.x() < std::lerp(a.x(), b.x(), (point.y() - a.y()) / (b.y() - a.y())))
      inside = !inside;
  }
  return inside;
}

Polygon::Polygon(std::vector<Vector2> vertices) : vertices_(std::move(vertices)) {
  for (int i = 0; i < size(); ++i) {
    const Vector2 along = (Vertex(i + 1) - Vertex(i)).normalized();
    normals_.emplace_back(along.y(), -along.x());
  }
}

Polygon Polygon::Rectangle(const Vector2& size) {
  const double x = size.x() / 2;
  const double y = size.y() / 2;
  return Polygon({{-x, -y}, {x, -y}, {x, y}, {-x, y}});
}

double Polygon::Area() const { return SignedArea(vertices_); }

Vector2 Polygon::Centroid() const {
  Vector2 sum = Vector2::Zero();
  for (int i = 0; i < size(); ++i)
    sum += Cross(Vertex(i), Vertex(i + 1)) * (Vertex(i) + Vertex(i + 1));
  return sum / (6 * Area());
}

double Polygon::Diameter() const {
  double most = 0;
  for (const Vector2& a : vertices_) {
    for (const Vector2& b : vertices_) most = std::max(most, (a - b).norm());
  }
  return most;
}

double Polygon::Width() const {
  double least = Diameter();
  for (int i = 0; i < size(); ++i) {
    double depth = 0;
    for (const Vector2& vertex : vertices_)
      depth = std::max(depth, normals_[i].dot(vertices_[i] - vertex));
    least = std::min(least, depth);
  }
  return least;
}

}  // namespace boresight
