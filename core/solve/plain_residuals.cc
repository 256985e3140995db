#include <ceres/cost_function.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/solve/adjustment.h"
#include "core/solve/costs.h"

namespace boresight {
namespace {

std::vector<double> DistancesFromFaces(const Parameters& parameters,
                                       const Observation& observation) {
  const Evidence& evidence = observation.evidence;
  std::vector<double> distances_m;
  if (evidence.ranges.empty()) return distances_m;
  const Placement& placement = parameters.placements[observation.placement];
  const Pose sensor_from_target = parameters.reference_from_sensor[observation.sensor].inverse() *
                                  placement.reference_from_target;
  const Vector3 scale = evidence.planes_are_unscaled
                            ? Vector3::Ones()
                            : parameters.FittedSize(placement.target, Vector3::Ones());
  std::vector<Plane> faces;
  for (const Plane& stated : evidence.planes) {
    const Vector3 normal = stated.normal.cwiseQuotient(scale);
    faces.push_back(
        Transform(sensor_from_target, Plane{normal.normalized(), stated.offset_m / normal.norm()}));
  }
  const double offset_m = parameters.nuisance.Value({Quantity::kRangeOffsetM, observation.sensor});
  for (const RangeOnPlane& range : evidence.ranges) {
    // Positive behind the face, whichever way its normal points.
    const Plane& face = faces[range.plane];
    distances_m.push_back(std::copysign(1, face.offset_m) *
                          face.Distance((range.range_m - offset_m) * range.ray));
  }
  return distances_m;
}

}  // namespace

Residuals Evaluate(const Parameters& parameters, const Observation& observation) {
  const Placement& placement = parameters.placements[observation.placement];
  const NuisanceParameters& nuisance = parameters.nuisance;
  const Evidence& evidence = observation.evidence;
  const PoseBlock sensor = ToBlock(parameters.reference_from_sensor[observation.sensor]);
  const PoseBlock target = ToBlock(placement.reference_from_target);
  const double* scale = nuisance.Data({Quantity::kTargetScale, placement.target});
  const double* lens = evidence.rays_per_lens.empty()
                           ? nullptr
                           : nuisance.Data({Quantity::kLens, observation.sensor});

  Residuals residuals{DistancesFromFaces(parameters, observation), {}};
  const auto add = [&](const Cost& cost, std::initializer_list<const double*> blocks) {
    std::array<double, 2> pair = {};
    cost->Evaluate(blocks.begin(), pair.data(), nullptr);
    residuals.angles.insert(residuals.angles.end(), pair.begin(), pair.end());
  };
  LensCursor per_lens(evidence);
  const EdgeBlocks blocks(nuisance, observation.sensor);
  const double ray_shift = nuisance.Value(blocks.ray_shift);
  for (const RaysOnEdge& edge : evidence.edges) {
    add(MakeEdgeCost(edge, Matrix2::Identity(), blocks.rays_per_shift, per_lens.Take(2)),
        {sensor.data(), target.data(), scale, &ray_shift, nuisance.Data(blocks.silhouette_shift),
         lens});
  }
  const BlockId shape{Quantity::kPrintShape, placement.target};
  const auto add_point = [&](RayAtPoint point) {
    if (point.printed && nuisance.Has(shape))
      point.point_m +=
          PerPrintShape(point.point_m, observation.half_size_m) * nuisance.Values(shape);
    add(MakePointCost(point, 1, per_lens.Take(1)),
        {sensor.data(), target.data(), scale,
         nuisance.Data({Quantity::kFocalScale, observation.sensor}), lens});
  };
  std::ranges::for_each(evidence.points, add_point);
  std::ranges::for_each(evidence.spots, add_point, &SpotOnBeam::seen);
  return residuals;
}

}  // namespace boresight
