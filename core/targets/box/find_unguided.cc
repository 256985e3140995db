#include "core/targets/box/find_unguided.h"

#include <algorithm>
#include <cmath>

#include "core/targets/box/find_predicted.h"

namespace boresight::box {
namespace {

using Line = LineDrawing::Line;
using Joint = LineDrawing::Joint;

constexpr double kLeastCoverage = 0.42;
constexpr size_t kMostTries = 40;
constexpr size_t kMostBoxes = 6;
// This is looser than for a predicted box, because no other search would find a box whose size is
// slightly misstated.
constexpr double kMostUnguidedShapeCost = 80;

// Three consecutive, mutually perpendicular edges in 3D, scaled so that the middle one has length
// 1.
struct Chain {
  Vector3 start;  // Where the middle edge meets the first.
  Matrix3 axes;  // The directions of the three edges. The outer two point away from the middle one.
  Vector3 lengths;  // Of their visible parts.
};

// `a`, `middle` and `c` are the normals of the planes through the camera and three image lines.
// Returns the two directions d in the middle plane for which the other two planes contain
// directions perpendicular to d and to each other: (a x d).(c x d) = a.c - (a.d)(c.d) = 0.
std::vector<Vector3> MiddleDirections(const Vector3& a, const Vector3& middle, const Vector3& c) {
  const Matrix3 basis = RotationWithZ(middle);
  const Vector3 p = basis.transpose() * a;
  const Vector3 q = basis.transpose() * c;
  const Vector2 wave(p.x() * q.x() - p.y() * q.y(), p.x() * q.y() + p.y() * q.x());
  const double cosine = (2 * a.dot(c) - p.head<2>().dot(q.head<2>())) / wave.norm();
  if (!(std::abs(cosine) <= 1)) return {};
  std::vector<Vector3> directions;
  for (const double sign : {-1, 1}) {
    const double angle = (std::atan2(wave.y(), wave.x()) + sign * std::acos(cosine)) / 2;
    directions.emplace_back(basis * Vector3(std::cos(angle), std::sin(angle), 0));
  }
  return directions;
}

// The distance from `from`, along `direction`, to where that line meets `ray`.
double Reach(const Vector3& from, const Vector3& direction, const Vector3& ray) {
  const Vector3 across = direction.cross(ray);
  return -from.cross(ray).dot(across) / across.squaredNorm();
}

std::vector<Chain> Chains(const LineDrawing& drawing, const Line& middle, const Joint& first,
                          const Joint& last) {
  std::vector<Chain> chains;
  for (Vector3 direction : MiddleDirections(drawing.lines()[first.line].normal, middle.normal,
                                            drawing.lines()[last.line].normal)) {
    const double per_range = Reach(first.corner, direction, last.corner);
    Chain chain{first.corner / std::abs(per_range), {}, Vector3::Ones()};
    chain.axes.col(1) = direction *= std::copysign(1, per_range);
    if (!((chain.start + direction).dot(last.corner) > 0)) continue;
    for (const auto& [joint, k] : {std::pair(&first, 0), {&last, 2}}) {
      const Line& line = drawing.lines()[joint->line];
      const Vector3 axis = line.normal.cross(direction).normalized();
      const double reach =
          Reach(chain.start + k / 2.0 * direction, axis, line.ends[1 - joint->end]);
      chain.axes.col(k) = std::copysign(1, reach) * axis;
      chain.lengths[k] = std::abs(reach);
    }
    chains.push_back(chain);
  }
  return chains;
}

// Each way to assign the box's lengths to the chain's edges such that a good part of each is seen.
std::vector<Cuboid> Cuboids(const Chain& chain, const Vector3& size_m) {
  static const std::array<Matrix3, 6> orders = AxisOrders();
  std::vector<Cuboid> cuboids;
  for (const Matrix3& order : orders) {
    const Vector3 along_m = order.cwiseAbs() * size_m;
    const Eigen::Array3d shown = along_m.y() * chain.lengths.array() / along_m.array();
    const Vector3 centre = along_m.y() * chain.start + chain.axes * along_m / 2;
    if (!(shown > 0.35 && shown < 1.25).all() || centre.norm() < 0.7 * size_m.norm()) continue;
    cuboids.push_back({MakePose(chain.axes.determinant() * chain.axes * order, centre), size_m});
  }
  return cuboids;
}

struct Proposal {
  Cuboid cuboid;
  double coverage = 0;
  double pixel_rad = 0;
};

std::vector<Proposal> Propose(const LineDrawing& drawing, const Vector3& size_m) {
  std::vector<Proposal> proposals;
  for (const Line& middle : drawing.lines()) {
    if (middle.joints[0].empty() || middle.joints[1].empty()) continue;
    const std::vector<const Line*> around = drawing.Around(middle);
    const auto consider = [&](const Cuboid& cuboid) {
      const std::vector<std::array<Vector3, 2>> edges = cuboid.VisibleSegments();
      // A single face is not enough, since any quadrilateral could be one.
      const double coverage = edges.size() > 4 ? Coverage(edges, around, middle.pixel_rad) : 0;
      if (coverage > kLeastCoverage) proposals.push_back({cuboid, coverage, middle.pixel_rad});
    };
    for (const Joint& first : middle.joints[0]) {
      for (const Joint& last : middle.joints[1]) {
        for (const Chain& chain : Chains(drawing, middle, first, last))
          std::ranges::for_each(Cuboids(chain, size_m), consider);
      }
    }
  }
  std::ranges::stable_sort(proposals, std::greater(), &Proposal::coverage);
  return proposals;
}

// Whether each corner of `a` is in about the same direction as some corner of `b`.
bool Coincide(const Cuboid& a, const Cuboid& b, double within_rad) {
  for (int i = 0; i < 8; ++i) {
    const Vector3 ray = a.Corner(i).normalized();
    bool met = false;
    for (int j = 0; j < 8 && !met; ++j) met = (b.Corner(j).normalized() - ray).norm() < within_rad;
    if (!met) return false;
  }
  return true;
}

}  // namespace

std::vector<CuboidFit> FindUnguided(const Image& image, const Camera& camera,
                                    const LineDrawing& drawing, const Vector3& size_m) {
  std::vector<CuboidFit> fits;
  std::vector<Cuboid> tried;
  for (const auto& [cuboid, coverage, pixel_rad] : Propose(drawing, size_m)) {
    const double span_rad = size_m.norm() / cuboid.sensor_from_box.translation().norm();
    const double reach_rad = 2.5 * pixel_rad + 0.025 * span_rad;
    const auto same = [&, &cuboid = cuboid](const Cuboid& other) {
      return Coincide(cuboid, other, reach_rad);
    };
    if (std::ranges::any_of(tried, same) || std::ranges::any_of(fits, same, &CuboidFit::cuboid))
      continue;
    const Vector3 ray = cuboid.sensor_from_box.translation().normalized();
    CuboidFit fit = FitCuboidToEdges(
        image, camera, size_m, cuboid, {},
        std::min(reach_rad * camera.PixelsPerRadian(ray, ray.unitOrthogonal()), 24.0));
    if (IsClearlyABox(image, camera, fit, size_m, kMostUnguidedShapeCost))
      fits.push_back(std::move(fit));
    tried.push_back(cuboid);
    if (tried.size() == kMostTries) break;
  }
  fits = BestInEachPlace(std::move(fits), size_m);
  fits.resize(std::min(fits.size(), kMostBoxes));
  return fits;
}

}  // namespace boresight::box
