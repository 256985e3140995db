#include "core/sensors/scan_traits.h"

#include <cmath>
#include <optional>

#include "core/geometry/plane.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

std::optional<Return> Neighbour(const RangeView& view, const Return& sample) {
  std::optional<Return> nearest;
  for (const Return& other : view.Cone(sample.ray, Radians(0.6))) {
    const bool copy = other.ray == sample.ray && other.range_m == sample.range_m;
    if (!copy && (!nearest || other.ray.dot(sample.ray) > nearest->ray.dot(sample.ray)))
      nearest = other;
  }
  return nearest;
}

// The direction that most steps are perpendicular to. The rest go from one scan line to another.
Vector3 SpinAxis(std::vector<Vector3> steps) {
  Vector3 axis = Vector3::UnitZ();
  for (const double limit : {0.7, 0.4, 0.2, 0.2}) {
    if (steps.empty()) break;
    axis = FitPlane(steps).plane.normal;
    std::erase_if(steps, [&](const Vector3& step) { return std::abs(step.dot(axis)) > limit; });
  }
  return axis;
}

}  // namespace

ScanTraits EstimateTraits(const RangeView& view) {
  constexpr size_t kSamples = 1000;
  const std::vector<Return>& returns = view.returns();
  std::vector<double> differences_m;
  std::vector<Vector3> steps;
  for (size_t i = 0; i < returns.size(); i += returns.size() / kSamples + 1) {
    const auto other = Neighbour(view, returns[i]);
    if (!other) continue;
    differences_m.push_back((other->range_m - returns[i].range_m) / std::numbers::sqrt2);
    const Vector3 step = other->ray - returns[i].ray;
    if (step.norm() > 1e-5) steps.insert(steps.end(), {step.normalized(), -step.normalized()});
  }
  return {RobustSigma(differences_m), SpinAxis(steps)};
}

}  // namespace boresight
