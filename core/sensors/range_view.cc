#include "core/sensors/range_view.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <set>
#include <utility>

namespace boresight {
namespace {

// Cells are about a degree each way. Their indices are monotonic in elevation and azimuth, but are
// computed without trigonometry.
constexpr int kRows = 116;
constexpr int kColumns = 360;

int Row(double z) { return std::clamp(static_cast<int>((z + 1) * kRows / 2), 0, kRows - 1); }

int Column(double x, double y) {
  const double quarters = 1 + x / (std::abs(x) + std::abs(y) + 1e-300);
  return std::min(static_cast<int>((y < 0 ? quarters : 4 - quarters) * kColumns / 4), kColumns - 1);
}

// The smallest cosine between a ray through a ball and the direction of the ball's centre.
double LeastCosine(const Vector3& centre, double radius_m) {
  const double share = radius_m * radius_m / centre.squaredNorm();
  return share < 1 ? std::sqrt(1 - share) : -2;
}

std::vector<Return> Within(const RangeView::Runs& runs, const Vector3& axis, double least_cosine) {
  std::vector<Return> inside;
  inside.reserve(RangeView::Count(runs));
  for (const std::span<const Return> run : runs) {
    for (const Return& sample : run) {
      if (sample.ray.dot(axis) >= least_cosine) inside.push_back(sample);
    }
  }
  return inside;
}

// Visits every return or, if there are more than `most`, one from each of `most` equal strata. The
// position within a stratum steps by the golden ratio, to avoid aliasing with the scan pattern.
template <typename Visit>
void VisitSome(const RangeView::Runs& runs, size_t most, const Visit& visit) {
  constexpr uint64_t kGoldenTurn = 0x9E3779B97F4A7C15;  // The golden ratio's fraction, times 2^64.
  const auto count = static_cast<ptrdiff_t>(RangeView::Count(runs));
  if (std::cmp_less_equal(count, most)) {
    for (const std::span<const Return> run : runs) {
      for (const Return& sample : run) visit(sample);
    }
    return;
  }
  const auto stretches = static_cast<ptrdiff_t>(most);
  const double stretch = static_cast<double>(count) / static_cast<double>(stretches);
  auto run = runs.begin();
  ptrdiff_t before = 0;
  uint64_t turn = 0;  // A fixed-point fraction, which wraps around by overflowing.
  for (ptrdiff_t i = 0; i < stretches; ++i) {
    const double share = static_cast<double>(static_cast<int64_t>(turn >> 1)) * 0x1p-63;
    turn += kGoldenTurn;
    const ptrdiff_t index =
        std::min(static_cast<ptrdiff_t>((static_cast<double>(i) + share) * stretch), count - 1);
    while (index >= before + std::ssize(*run)) before += std::ssize(*run++);
    visit((*run)[index - before]);
  }
}

}  // namespace

[[gnu::flatten]] RangeView::RangeView(const PointCloud& cloud)
    : returns_(cloud.points.size()), cell_starts_(kRows * kColumns + 1) {
  std::vector<int> cells;
  cells.reserve(cloud.points.size());
  for (const Vector3& point : cloud.points) {
    cells.push_back(Row(point.z() / (point.norm() + 1e-300)) * kColumns +
                    Column(point.x(), point.y()));
    ++cell_starts_[cells.back() + 1];
  }
  std::partial_sum(cell_starts_.begin(), cell_starts_.end(), cell_starts_.begin());
  std::vector<int> next = cell_starts_;
  for (size_t i = 0; i < cells.size(); ++i) {
    const Vector3& point = cloud.points[i];
    returns_[next[cells[i]]++] = {point.normalized(), point.norm(),
                                  cloud.rings.empty() ? -1 : cloud.rings[i],
                                  cloud.intensities.empty() ? -1 : cloud.intensities[i]};
  }
  DropCopies();
}

void RangeView::DropCopies() {
  // More returns than this in a square degree take minutes of a dense sensor's frames.
  constexpr int kCrowdedCell = 500;
  const auto is_crowded = [](int start, int end) { return end - start > kCrowdedCell; };
  if (std::ranges::adjacent_find(cell_starts_, is_crowded) == cell_starts_.end()) return;
  const auto millimetre = [](const Return& sample) {
    const Eigen::Array3d place = (1000 * sample.Point()).array().round();
    return std::array{place.x(), place.y(), place.z()};
  };
  std::vector<Return> kept;
  for (size_t cell = 0; cell + 1 < cell_starts_.size(); ++cell) {
    const int start = std::exchange(cell_starts_[cell], static_cast<int>(kept.size()));
    const int end = cell_starts_[cell + 1];
    std::set<std::array<double, 3>> taken;
    std::copy_if(returns_.begin() + start, returns_.begin() + end, std::back_inserter(kept),
                 [&](const Return& sample) {
                   return !is_crowded(start, end) || taken.insert(millimetre(sample)).second;
                 });
  }
  cell_starts_.back() = static_cast<int>(kept.size());
  returns_ = std::move(kept);
}

RangeView::Runs RangeView::Cells(const Vector3& axis, double sine, double cosine) const {
  if (!axis.allFinite() || !std::isfinite(sine)) return {};
  if (cosine <= 0) return {returns_};
  const double level = axis.head<2>().norm();
  const bool holds_pole = sine >= level;
  const int lowest = holds_pole && axis.z() < 0 ? 0 : Row(axis.z() * cosine - level * sine);
  const int highest =
      holds_pole && axis.z() > 0 ? kRows - 1 : Row(axis.z() * cosine + level * sine);
  int first = 0;
  int last = kColumns - 1;
  if (!holds_pole) {
    const double ahead = std::sqrt(level * level - sine * sine);
    first = Column(ahead * axis.x() + sine * axis.y(), ahead * axis.y() - sine * axis.x());
    last = Column(ahead * axis.x() - sine * axis.y(), ahead * axis.y() + sine * axis.x());
  }
  Runs runs;
  runs.reserve(2 * (highest - lowest + 1));
  for (int row = lowest; row <= highest; ++row) {
    const int* starts = &cell_starts_[row * kColumns];
    const auto add = [&](int from, int to) {
      if (starts[to] > starts[from])
        runs.emplace_back(&returns_[starts[from]], starts[to] - starts[from]);
    };
    add(first, first <= last ? last + 1 : kColumns);
    if (first > last) add(0, last + 1);
  }
  return runs;
}

RangeView::Runs RangeView::Near(const Vector3& centre, double radius_m) const {
  if (centre.norm() <= radius_m) return {returns_};
  return Cells(centre.normalized(), radius_m / centre.norm(), LeastCosine(centre, radius_m));
}

size_t RangeView::Count(const Runs& runs) {
  size_t count = 0;
  for (const std::span<const Return> run : runs) count += run.size();
  return count;
}

std::vector<Return> RangeView::Through(const Vector3& centre, double radius_m) const {
  return Within(Near(centre, radius_m), centre.normalized(), LeastCosine(centre, radius_m));
}

std::vector<Return> RangeView::Cone(const Vector3& axis, double half_angle_rad) const {
  const double cosine = std::cos(half_angle_rad);
  return Within(Cells(axis, std::sin(half_angle_rad), cosine), axis, cosine);
}

[[gnu::flatten]] std::vector<Return> RangeView::SomeThrough(const Vector3& centre, double radius_m,
                                                            size_t most) const {
  const Vector3 axis = centre.normalized();
  const double least_cosine = LeastCosine(centre, radius_m);
  const Runs runs = Near(centre, radius_m);
  std::vector<Return> some(std::min(most, Count(runs)));
  size_t kept = 0;
  // This is branchless, so that loading the next return need not wait for this one.
  VisitSome(runs, most, [&](const Return& sample) {
    some[kept] = sample;
    kept += sample.ray.dot(axis) >= least_cosine ? 1 : 0;
  });
  some.resize(kept);
  return some;
}

[[gnu::flatten]] std::vector<Vector3> RangeView::SomeInside(const Vector3& centre, double radius_m,
                                                            size_t least) const {
  const Runs runs = Near(centre, radius_m);
  const size_t count = Count(runs);
  std::vector<Vector3> points;
  size_t inside = 0;
  // Where the rays are dense a small sample is enough, so start small and triple it as needed.
  for (size_t tried = 3 * least; inside < least && points.size() < count; tried *= 3) {
    inside = 0;
    points.clear();
    points.resize(std::min(tried, count));
    VisitSome(runs, tried, [&, middle = centre, out = points.data()](const Return& sample) {
      const Vector3 point = sample.Point();
      out[inside] = point;
      inside += (point - middle).squaredNorm() < radius_m * radius_m ? 1 : 0;
    });
  }
  points.resize(inside);
  return points;
}

}  // namespace boresight
