#include "core/sensors/ray_origin.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/least_squares.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/sensors/scan_lines.h"

namespace boresight {
namespace {

// The lasers of one sensor sit up to a few centimetres apart, so a nearer apex means nothing.
constexpr double kLeastShiftM = 0.04;
// Range noise lies along the cones, so points stray from them only by the encoder's error.
constexpr double kOnConeM = 0.004;
constexpr double kLeastImprovement = 3;
constexpr size_t kPointsOfAnArc = 12;

// Points that are all on one scan line.
using Arc = std::vector<Vector3>;

std::vector<Arc> ArcsByRing(const PointCloud& cloud) {
  std::vector<Arc> arcs;
  for (const std::vector<int>& ring : Thinned(GroupByRing(cloud.rings), 16)) {
    Arc& arc = arcs.emplace_back();
    for (const int i : Thinned(ring, 3 * kPointsOfAnArc)) arc.push_back(cloud.points[i]);
  }
  return arcs;
}

// With no rings, the next return of a line is the nearest among those that follow in the file.
// An arc ends where another line comes nearly as near, or where the surface does.
Arc TraceArc(const std::vector<Vector3>& points, size_t at) {
  constexpr size_t kMostLasers = 130;
  constexpr size_t kMostSteps = 250;
  constexpr double kLongestStepM = 0.2;
  Arc arc = {points[at]};
  while (arc.size() < kMostSteps) {
    size_t next = at;
    double least = Square(kLongestStepM);
    for (size_t i = at + 1; i < std::min(at + kMostLasers, points.size()); ++i) {
      const double squared_m = (points[i] - points[at]).squaredNorm();
      // Of two returns that are about as near, the earlier is the next.
      if (squared_m < (next == at ? least : least / 2)) next = i, least = squared_m;
    }
    if (next == at) break;
    arc.push_back(points[at = next]);
  }
  return arc;
}

std::vector<Arc> ArcsByOrder(const PointCloud& cloud) {
  constexpr size_t kStarts = 61;
  std::vector<Arc> arcs;
  for (size_t i = 0; i < kStarts; ++i) {
    const Arc arc = TraceArc(cloud.points, i * cloud.points.size() / kStarts);
    if (arc.size() >= 3 * kPointsOfAnArc) arcs.push_back(Thinned(arc, kPointsOfAnArc));
  }
  return arcs;
}

struct Cones {
  Vector3 apex_m;
  Vector3 axis;
};

std::vector<double> SinesOfElevation(const Cones& cones, const Arc& arc) {
  std::vector<double> sines;
  for (const Vector3& point : arc)
    sines.push_back((point - cones.apex_m).normalized().dot(cones.axis));
  return sines;
}

// Each point's distance from the cone of its arc's median elevation.
std::vector<double> DistancesFrom(const Cones& cones, const std::vector<Arc>& arcs) {
  std::vector<double> distances_m;
  for (const Arc& arc : arcs) {
    const std::vector<double> sines = SinesOfElevation(cones, arc);
    const double usual = Median(sines);
    const double cosine = std::sqrt(std::max(1 - Square(usual), 0.01));
    for (size_t i = 0; i < arc.size(); ++i)
      distances_m.push_back((sines[i] - usual) / cosine * (arc[i] - cones.apex_m).norm());
  }
  return distances_m;
}

// The distance that most points are within. The median would be blind to a poor fit of the walls
// when most points are on the floor.
double Misfit(const Cones& cones, const std::vector<Arc>& arcs) {
  std::vector<double> distances_m = DistancesFrom(cones, arcs);
  for (double& distance_m : distances_m) distance_m = std::abs(distance_m);
  return Quantile(distances_m, 0.75);
}

// `x` is a shift of the apex, and two tilts of the axis.
Cones Stepped(const Cones& cones, const Eigen::VectorXd& x) {
  return {cones.apex_m + x.head<3>(),
          RotationWithZ(cones.axis) * Vector3(x[3], x[4], 1).normalized()};
}

Cones FitCones(const Cones& start, const std::vector<Arc>& arcs, double scale_m) {
  const auto at = [&](const Eigen::VectorXd& x) { return Stepped(start, x); };
  const auto residuals = [&](const Eigen::VectorXd& x) {
    const std::vector<double> distances_m = DistancesFrom(at(x), arcs);
    Eigen::VectorXd softened(distances_m.size());
    for (Eigen::Index i = 0; i < softened.size(); ++i)
      softened[i] = Softened(distances_m[i] / scale_m, 1);
    return softened;
  };
  return at(Minimise(residuals, Eigen::VectorXd::Zero(5), 12));
}

// Returns are densest near the sensor, so the search starts at their median.
Cones SearchCones(const PointCloud& cloud, const std::vector<Arc>& arcs) {
  Vector3 middle_m;
  const std::vector<Vector3> some = Thinned(cloud.points, 500);
  for (int k = 0; k < 3; ++k) {
    std::vector<double> values;
    for (const Vector3& point : some) values.push_back(point[k]);
    middle_m[k] = Median(values);
  }
  std::vector<Cones> starts;
  for (const Vector3& apex_m : {Vector3(Vector3::Zero()), middle_m}) {
    for (int k = 0; k < 3; ++k) starts.push_back({apex_m, Vector3::Unit(k)});
  }
  const auto misfit = [&](const Cones& cones) { return Misfit(cones, arcs); };
  std::ranges::stable_sort(starts, {}, misfit);
  starts.resize(3);
  for (Cones& cones : starts) cones = FitCones(cones, arcs, 0.1);
  Cones best = std::ranges::min(starts, {}, misfit);
  for (const double scale_m : {0.02, kOnConeM}) best = FitCones(best, arcs, scale_m);
  return best;
}

// The scan lines of a sample of the cloud, as seen from the apex and told by elevation alone.
std::vector<Arc> ArcsSeenFrom(const Cones& cones, const PointCloud& cloud) {
  const std::vector<Vector3> points = Thinned(cloud.points, 1500);
  std::vector<Return> returns;
  for (const Vector3& point : points)
    returns.push_back({(point - cones.apex_m).normalized(), (point - cones.apex_m).norm()});
  std::vector<Arc> arcs;
  for (const std::vector<int>& line :
       FindScanLines(returns, cones.axis).value_or(ScanLines()).lines) {
    Arc& arc = arcs.emplace_back();
    for (const int i : line) arc.push_back(points[i]);
  }
  return arcs;
}

// The misfit of cones whose apex is held at the origin, about an axis of the frame or this one.
double MisfitAtOrigin(const std::vector<Arc>& arcs, const Vector3& axis) {
  double least_m = Misfit({Vector3::Zero(), axis}, arcs);
  for (int k = 0; k < 3; ++k)
    least_m = std::min(least_m, Misfit({Vector3::Zero(), Vector3::Unit(k)}, arcs));
  return least_m;
}

// Any points fall into groups by elevation, with gaps between them by chance. Scan lines are far
// thinner than their gaps.
bool AreThinLines(const Cones& cones, const std::vector<Arc>& arcs) {
  constexpr double kLeastGapPerThickness = 15;
  std::vector<double> elevations;
  std::vector<double> strays;
  for (const Arc& arc : arcs) {
    const std::vector<double> sines = SinesOfElevation(cones, arc);
    elevations.push_back(Median(sines));
    for (const double sine : sines) strays.push_back(std::abs(sine - elevations.back()));
  }
  std::ranges::sort(elevations);
  std::vector<double> gaps;
  for (size_t i = 1; i < elevations.size(); ++i) gaps.push_back(elevations[i] - elevations[i - 1]);
  return Median(gaps) > kLeastGapPerThickness * Quantile(strays, 0.75);
}

// The standard error of the apex. A laser's errors are the same all along its line, so each arc
// counts as one measurement. Lines on a single surface leave the apex almost free.
double ApexSigma(const Cones& cones, const std::vector<Arc>& arcs, double misfit_m) {
  constexpr double kStep = 1e-4;
  const auto distances = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd {
    const std::vector<double> all = DistancesFrom(Stepped(cones, x), arcs);
    return Eigen::VectorXd::Map(all.data(), std::ssize(all));
  };
  const Eigen::VectorXd here = distances(Eigen::VectorXd::Zero(5));
  Eigen::MatrixXd jacobian(here.size(), 5);
  for (int k = 0; k < 5; ++k)
    jacobian.col(k) = (distances(kStep * Eigen::VectorXd::Unit(5, k)) - here) / kStep;
  Eigen::MatrixXd information =
      jacobian.transpose().lazyProduct(jacobian) *
      (static_cast<double>(arcs.size()) / static_cast<double>(here.size()));
  information.diagonal().array() += 1e-9;
  return misfit_m * std::sqrt(InverseSymmetric(information).diagonal().head<3>().sum());
}

}  // namespace

std::optional<Vector3> RecoverRayOrigin(const PointCloud& cloud) {
  constexpr size_t kLeastArcs = 4;
  if (cloud.points.size() < 1000) return std::nullopt;
  std::vector<Arc> arcs = ArcsByRing(cloud);
  const bool has_rings = arcs.size() >= kLeastArcs;
  if (!has_rings) arcs = ArcsSeenFrom({Vector3::Zero(), Vector3::UnitZ()}, cloud);
  if (arcs.size() >= kLeastArcs && MisfitAtOrigin(arcs, Vector3::UnitZ()) < kOnConeM / 2)
    return std::nullopt;
  if (!has_rings) arcs = ArcsByOrder(cloud);
  if (arcs.size() < kLeastArcs) return std::nullopt;

  Cones cones = SearchCones(cloud, arcs);
  // Short arcs lie near some cone or other. Whole lines do only if the apex is right.
  if (!has_rings) {
    arcs = ArcsSeenFrom(cones, cloud);
    if (arcs.size() < kLeastArcs) return std::nullopt;
    cones = FitCones(cones, arcs, kOnConeM);
  }
  const double misfit_m = std::max(Misfit(cones, arcs), kOnConeM / 4);
  if (cones.apex_m.norm() < kLeastShiftM || !AreThinLines(cones, arcs) ||
      MisfitAtOrigin(arcs, cones.axis) < kLeastImprovement * misfit_m ||
      !(ApexSigma(cones, arcs, misfit_m) < std::min(cones.apex_m.norm() / 5, 2 * kLeastShiftM)))
    return std::nullopt;
  return cones.apex_m;
}

}  // namespace boresight
