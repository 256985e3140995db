#include "core/targets/board/scanned_vertices.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/features/flat_ranges.h"

namespace boresight::board {
namespace {

constexpr int kMostAttempts = 10;
constexpr int kPlaneSamples = 30;
constexpr int kLineSamples = 20;

using SideLine = Eigen::Hyperplane<double, 2>;

template <typename Item>
const Item& Pick(const std::vector<Item>& items, std::mt19937& random) {
  return items[random() % items.size()];
}

// The mean of weighted points, and the direction in which they spread least.
template <int N>
struct Moments {
  using Vector = Eigen::Vector<double, N>;
  Vector sum = Vector::Zero();
  Eigen::Matrix<double, N, N> squares = Eigen::Matrix<double, N, N>::Zero();
  double weight = 0;

  void Add(const Vector& point, double w) {
    sum += w * point;
    squares += w * point * point.transpose();
    weight += w;
  }
  Vector Mean() const { return sum / weight; }
  Vector Normal() const {
    return Eigen::SelfAdjointEigenSolver<Eigen::Matrix<double, N, N>>()
        .computeDirect(squares / weight - Mean() * Mean().transpose())
        .eigenvectors()
        .col(0);
  }
};

// Section 4.3: a side's line, by RANSAC.
std::optional<SideLine> FitSide(const std::vector<Vector2>& points, double threshold_m,
                                std::mt19937& random) {
  Moments<2> best;
  for (int sample = 0; sample < kLineSamples && points.size() >= 2; ++sample) {
    const Vector2& a = Pick(points, random);
    const Vector2& b = Pick(points, random);
    if ((a - b).norm() < threshold_m) continue;
    Moments<2> inliers;
    for (const Vector2& point : points) {
      if (SideLine::Through(a, b).absDistance(point) < threshold_m) inliers.Add(point, 1);
    }
    if (inliers.weight > best.weight) best = inliers;
  }
  if (best.weight < 2) return std::nullopt;
  return SideLine(best.Normal(), best.Mean());
}

// Eq. 8: the virtual points, grouped by the side that each is nearest to.
std::vector<std::vector<Vector2>> VirtualPoints(const BoardLines& lines, const Polygon& outline,
                                                const Pose& board_from_sensor) {
  std::vector<std::vector<Vector2>> by_side(outline.size());
  for (const std::vector<Vector3>& line : lines) {
    if (line.size() < 2) continue;
    const Vector2 first = (board_from_sensor * line.front()).head<2>();
    const Vector2 last = (board_from_sensor * line.back()).head<2>();
    const Vector2 half_step = (last - first) / (2.0 * static_cast<double>(line.size() - 1));
    for (const Vector2& point : {Vector2(first - half_step), Vector2(last + half_step)})
      by_side[outline.Outside(point).second].push_back(point);
  }
  return by_side;
}

ScannedVertices Attempt(const BoardLines& lines, const Polygon& outline, const Pose& rough_pose,
                        double threshold_m, std::mt19937& random) {
  const Pose pose = SnapToPlane(FitPlaneByLines(lines, threshold_m, random), rough_pose);
  std::vector<std::optional<SideLine>> sides;
  for (const std::vector<Vector2>& points : VirtualPoints(lines, outline, pose.inverse()))
    sides.push_back(FitSide(points, threshold_m / 2, random));

  const int count = outline.size();
  const auto side = [&](int i) -> const std::optional<SideLine>& {
    return sides[(i + count) % count];
  };
  const auto stated = [&](int i) -> Vector2 { return outline.Vertex(i + 1) - outline.Vertex(i); };
  const auto meeting = [&](int vertex) -> std::optional<Vector2> {
    if (!side(vertex - 1) || !side(vertex % count)) return std::nullopt;
    return side(vertex - 1)->intersection(*side(vertex % count));
  };
  // Eq. 10: the whole of side i, from its start to its end.
  const auto span = [&](int i) -> Vector2 {
    const Vector2 along = side(i)->normal().unitOrthogonal();
    return std::copysign(stated(i).norm(), along.dot(stated(i))) * along;
  };

  std::vector<Vector2> vertices;
  std::vector<bool> used(count);
  for (int i = 0; i < count; ++i) {
    const int before = (i + count - 1) % count;
    if (const auto met = meeting(i)) {
      vertices.push_back(*met);
    } else if (const auto previous = meeting(before)) {
      vertices.emplace_back(*previous + span(before));
      used[before] = true;
    } else if (const auto next = meeting(i + 1)) {
      vertices.emplace_back(*next - span(i));
      used[i] = true;
    } else {
      return {};
    }
  }
  ScannedVertices found{{}, 0};
  for (int i = 0; i < count; ++i) {
    found.vertices.push_back(pose * OnBoard(vertices[i]));
    if (!used[i])
      *found.error +=
          std::abs((vertices[(i + 1) % count] - vertices[i]).norm() / stated(i).norm() - 1);
  }
  return std::isfinite(*found.error) ? found : ScannedVertices();
}

}  // namespace

double InlierLineRatio(const BoardLines& lines, const Plane& plane, double threshold_m) {
  double sum = 0;
  for (const std::vector<Vector3>& line : lines) {
    const auto inliers = std::ranges::count_if(
        line, [&](const Vector3& point) { return std::abs(plane.Distance(point)) < threshold_m; });
    sum += static_cast<double>(inliers) / static_cast<double>(line.size());
  }
  return sum / static_cast<double>(lines.size());
}

Plane FitPlaneByLines(const BoardLines& lines, double threshold_m, std::mt19937& random) {
  Plane best;
  double most = 0;
  for (int sample = 0; sample < kPlaneSamples; ++sample) {
    const Vector3& a = Pick(Pick(lines, random), random);
    const Vector3& b = Pick(Pick(lines, random), random);
    const Vector3& c = Pick(Pick(lines, random), random);
    const Vector3 normal = (b - a).cross(c - a).normalized();
    if (normal.isZero()) continue;
    const Plane plane{normal, normal.dot(a)};
    if (const double ratio = InlierLineRatio(lines, plane, threshold_m); ratio > most) {
      most = ratio;
      best = plane;
    }
  }
  if (most == 0) return best;
  Moments<3> inliers;
  for (const std::vector<Vector3>& line : lines) {
    for (const Vector3& point : line) {
      if (std::abs(best.Distance(point)) < threshold_m)
        inliers.Add(point, 1 / static_cast<double>(line.size()));
    }
  }
  return {inliers.Normal(), inliers.Normal().dot(inliers.Mean())};
}

ScannedVertices EstimateVertices(const BoardLines& lines, const Polygon& outline,
                                 const Pose& rough_pose, double threshold_m) {
  std::mt19937 random(2014);
  ScannedVertices best;
  int attempts = 0;
  for (; attempts < kMostAttempts && !best.Suitable() && lines.size() >= 2; ++attempts) {
    const ScannedVertices found = Attempt(lines, outline, rough_pose, threshold_m, random);
    if (found.error && (!best.error || *found.error < *best.error)) best = found;
  }
  best.attempts = attempts;
  return best;
}

}  // namespace boresight::board
