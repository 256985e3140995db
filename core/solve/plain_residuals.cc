#include <algorithm>
#include <array>
#include <vector>

#include "core/solve/adjustment.h"
#include "core/solve/residuals.h"

namespace boresight {

Residuals Evaluate(const Parameters& model, const Observation& observation) {
  const Placement& placement = model.placements[observation.placement];
  const PoseBlock sensor = ToBlock(model.reference_from_sensor[observation.sensor]);
  const PoseBlock target = ToBlock(placement.reference_from_target);
  const double* stretch = &model.departures.coeffRef(model.Stretch(placement.target));
  const double bias = model.departures[Parameters::Bias(observation.sensor)];
  const double edge_bias = model.departures[model.EdgeBias(observation.sensor)];
  const double growth = model.departures[Parameters::Growth(observation.sensor)];
  const Evidence& evidence = observation.evidence;

  Residuals residuals;
  std::vector<Vector3> planes;
  const SensorFromTarget<double> view(sensor.data(), target.data(), stretch);
  for (const Plane& plane : evidence.planes) planes.push_back(view.PlaneVector(plane));
  for (const RangeOnPlane& range : evidence.ranges) {
    const Vector3& m = planes[range.plane];
    residuals.distances_m.push_back((m.dot(range.ray) * (range.range_m - bias) - 1) / m.norm());
  }
  const double* lens = evidence.rays_per_lens.empty()
                           ? nullptr
                           : &model.departures.coeffRef(model.lenses.at(observation.sensor));
  LensCursor per_lens(evidence);
  std::array<double, 2> pair = {};
  for (const RaysOnEdge& edge : evidence.edges) {
    EdgeResidual{&edge, Matrix2::Identity(), per_lens.Take(2)}(
        sensor.data(), target.data(), stretch, &edge_bias, &growth, lens, pair.data());
    residuals.angles.insert(residuals.angles.end(), pair.begin(), pair.end());
  }
  const auto add_point = [&](const RayAtPoint& point) {
    PointResidual{&point, 1, per_lens.Take(1)}(sensor.data(), target.data(), stretch, &bias, lens,
                                               pair.data());
    residuals.angles.insert(residuals.angles.end(), pair.begin(), pair.end());
  };
  std::ranges::for_each(evidence.points, add_point);
  std::ranges::for_each(evidence.spots, add_point, &SpotOnBeam::seen);
  return residuals;
}

}  // namespace boresight
