#include "core/scene/surfels.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cmath>
#include <nanoflann.hpp>
#include <span>

#include "core/geometry/scatter.h"
#include "core/geometry/statistics.h"
#include "core/scene/pair_fit.h"

namespace boresight {
namespace {

// Nothing for a run that is rough, as foliage is, or that bends.
std::optional<SurfaceNode> MakeNode(const ScanGrid& grid, std::span<const ScanSample> run) {
  constexpr double kSteepestSlope = 8;
  const auto count = static_cast<double>(run.size());
  Vector3 sum = Vector3::Zero();
  Vector2 mean = Vector2::Zero();
  Matrix2 scatter = Matrix2::Zero();
  for (const ScanSample& sample : run) {
    const Vector2 own(sample.angle_rad - run[0].angle_rad, sample.range_m - run[0].range_m);
    sum += sample.Point();
    mean += own / count;
    scatter += own * own.transpose();
  }
  scatter -= count * mean * mean.transpose();
  const double slope = scatter(0, 1) / scatter(0, 0);
  const double range_m = sum.norm() / count;
  const double allowed_m = 1.5 * grid.range_noise_m + 0.0005 * range_m + 0.003 * std::abs(slope);
  if (!(scatter(1, 1) - slope * scatter(0, 1) < count * Square(allowed_m)) ||
      std::abs(slope) > kSteepestSlope * range_m)
    return std::nullopt;
  const Vector3 ray = sum.normalized();
  const Vector3 sideways = grid.axis.cross(ray);
  SurfaceNode node = {sum / count, (range_m * sideways + slope * ray).normalized(),
                      ray.cross(sideways).normalized(), Square(grid.range_noise_m) / count,
                      run[0].line};
  if (grid.has_rings) node.ring = grid.RingOf(node.line);
  return node;
}

}  // namespace

[[gnu::flatten]] std::vector<SurfaceNode> FindSurfaceNodes(const ScanGrid& grid) {
  constexpr double kLeastLengthM = 0.18;
  constexpr double kLeastLengthRad = Radians(1.3);
  constexpr double kNearestM = 0.7;
  constexpr size_t kLeastSamples = 3;
  std::vector<SurfaceNode> nodes;
  for (const ScanChain& line : grid.lines) {
    for (size_t first = 0, end = 1; first < line.size(); first = end++) {
      const double range_m = line[first].range_m;
      const double length_rad =
          std::max({kLeastLengthM / range_m, kLeastLengthRad, 2.5 * grid.step_rad});
      while (end < line.size() && line[end].angle_rad - line[first].angle_rad < length_rad &&
             std::abs(line[end].range_m - line[end - 1].range_m) < 0.2 + 0.03 * range_m)
        ++end;
      if (end - first < kLeastSamples || range_m < kNearestM) continue;
      if (const auto node = MakeNode(grid, std::span(line).subspan(first, end - first)))
        nodes.push_back(*node);
    }
  }
  return nodes;
}

class SurfelMap::Tree {
 public:
  using Points = Eigen::Matrix<float, Eigen::Dynamic, 3, Eigen::RowMajor>;

  explicit Tree(Points points) : points_(std::move(points)), index_(3, points_) {}

  // Returns how many were found, nearest first.
  size_t Nearest(const Vector3& point_m, size_t count, Eigen::Index* found) const {
    std::array<float, kMost> squared_distances;
    const Eigen::Vector3f query = point_m.cast<float>();
    return index_.index->knnSearch(query.data(), count, found, squared_distances.data());
  }

  static constexpr size_t kMost = 60;

 private:
  Points points_;
  nanoflann::KDTreeEigenMatrixAdaptor<Points, 3, nanoflann::metric_L2_Simple> index_;
};

SurfelMap::SurfelMap(std::vector<SurfaceNode> nodes)
    : nodes_(std::move(nodes)), is_fitted_(nodes_.size()), surfels_(nodes_.size()) {
  if (nodes_.empty()) return;
  Tree::Points points(nodes_.size(), 3);
  for (int i = 0; i < points.rows(); ++i) points.row(i) = nodes_[i].point_m.cast<float>();
  tree_ = std::make_unique<Tree>(std::move(points));
}

SurfelMap::~SurfelMap() = default;

const Surfel* SurfelMap::Near(const Vector3& point_m) {
  Eigen::Index nearest = 0;
  if (!tree_ || tree_->Nearest(point_m, 1, &nearest) == 0) return nullptr;
  if (!is_fitted_[nearest]) {
    is_fitted_[nearest] = true;
    if (auto surfel = FitAbout(nodes_[nearest].point_m))
      surfels_[nearest] = std::make_unique<Surfel>(std::move(*surfel));
  }
  return surfels_[nearest].get();
}

[[gnu::flatten]] std::optional<Surfel> SurfelMap::FitAbout(const Vector3& point_m) const {
  constexpr size_t kUsualNodes = 20;
  constexpr double kLeastSpreadM = 0.05;
  constexpr double kLeastIncidenceCosine = 0.06;
  // Any two scan lines are nearly in one plane, whatever they lie on.
  constexpr size_t kLeastLines = 3;
  std::array<Eigen::Index, Tree::kMost> found;
  for (const size_t wanted : {kUsualNodes, Tree::kMost}) {
    const std::span members(found.data(), tree_->Nearest(point_m, wanted, found.data()));
    const auto count = static_cast<double>(members.size());
    std::vector<int> lines;
    lines.reserve(members.size());
    Vector3 centre_m = Vector3::Zero();
    for (const Eigen::Index i : members) {
      centre_m += nodes_[i].point_m / count;
      if (std::ranges::count(lines, nodes_[i].line) == 0) lines.push_back(nodes_[i].line);
    }
    if (lines.size() < kLeastLines) continue;
    ScatterSum scatter;
    for (const Eigen::Index i : members) scatter.AddOffset(nodes_[i].point_m, centre_m);
    Eigen::SelfAdjointEigenSolver<Matrix3> principal;
    principal.computeDirect(scatter.AsMatrix() / count);
    const Vector3 spread_m = principal.eigenvalues().cwiseMax(0).cwiseSqrt();
    if (spread_m[1] < kLeastSpreadM) continue;

    const Matrix3& axes = principal.eigenvectors();
    const double cosine = axes.col(0).dot(centre_m.normalized());
    const SurfaceNode& own = nodes_[members[0]];
    const double of_ring_m2 =
        Square(cosine * kRingRangeSigmaM) +
        Square(axes.col(0).dot(own.up) * centre_m.norm() * kRingElevationSigmaRad);
    const double expected_m = std::sqrt(Square(cosine) * own.variance_m2 + of_ring_m2);
    if (std::abs(cosine) < kLeastIncidenceCosine || spread_m[0] > 1.3 * expected_m + 0.004 ||
        spread_m[0] > 0.25 * spread_m[1])
      return std::nullopt;
    Surfel surfel = {centre_m,
                     axes.col(0) * (cosine > 0 ? -1 : 1),
                     {axes.col(1) / spread_m[1], axes.col(2) / spread_m[2]},
                     spread_m[0],
                     std::sqrt(Square(spread_m[0]) / (count - 3) +
                               of_ring_m2 / static_cast<double>(lines.size()))};
    surfel.rings.reserve(lines.size());
    for (const Eigen::Index i : members) {
      const SurfaceNode& node = nodes_[i];
      auto effect = std::ranges::find(surfel.rings, node.ring, &Surfel::RingEffect::ring);
      if (effect == surfel.rings.end()) effect = surfel.rings.insert(effect, {node.ring});
      const Vector3 leverage = surfel.Place(node.point_m) / count;
      effect->per_range += surfel.normal.dot(node.point_m.normalized()) * leverage;
      effect->per_elevation += surfel.normal.dot(node.up) * node.point_m.norm() * leverage;
    }
    return surfel;
  }
  return std::nullopt;
}

}  // namespace boresight
