#include "core/solve/observations.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/solve/adjustment.h"
#include "core/solve/departures.h"

namespace boresight {
namespace {

// No edge is better than this, however straight: cardboard is rounded, lenses are only nearly
// calibrated, and beams are neither points nor exactly where their encoder says.
constexpr double kLeastEdgeNoisePx = 0.08;
constexpr double kLeastEdgeNoiseRad = 0.0004;

// Raises the observation's angle noise until its edges and points fit as well as they should.
void EstimateAngleNoise(const Rig& rig, Model model, const Pose& sensor_from_target,
                        Observation& observation) {
  observation.angle_noise =
      rig.sensors[observation.sensor].is_camera ? kLeastEdgeNoisePx : kLeastEdgeNoiseRad;
  std::vector<double> variances;
  for (const RaysOnEdge& edge : observation.evidence.edges)
    variances.push_back(edge.covariance.trace() / 2);
  for (const RayAtPoint& point : observation.evidence.points)
    variances.push_back(Square(point.sigma));
  if (variances.empty()) return;
  const double own = Median(variances);

  model.reference_from_sensor[observation.sensor] = Pose::Identity();
  model.placements[observation.placement].reference_from_target = sensor_from_target;
  const AdjustOptions alone{{observation.sensor}, false, WideSigmas(rig, model)};
  for (int iteration = 0; iteration < 10; ++iteration) {
    const Adjustment fit = Adjust(model, {&observation}, alone);
    const Misfit& misfit = fit.angle_misfits.front();
    // With few degrees of freedom, the variance to expect is the sum over two fewer.
    const double excess = misfit.chi_squared / std::max(misfit.degrees_of_freedom - 2, 1.0);
    if (!(excess > 1.05)) return;
    observation.angle_noise = std::sqrt((own + Square(observation.angle_noise)) * excess - own);
    model = fit.model;
  }
}

}  // namespace

Survey Observe(const Rig& rig, const std::vector<Sighting>& sightings,
               const Association& association) {
  Survey survey;
  Model& model = survey.model;
  const Pose reference_from_root =
      association.root_from_sensor[rig.reference].value_or(Pose::Identity()).inverse();
  for (const std::optional<Pose>& pose : association.root_from_sensor) {
    model.reference_from_sensor.push_back(reference_from_root * pose.value_or(Pose::Identity()));
  }
  model.reference_from_sensor[rig.reference] = Pose::Identity();
  model.departures = Eigen::VectorXd::Zero(model.Stretch(static_cast<int>(rig.targets.size())));

  if (!association.root_from_sensor[rig.reference]) return survey;
  for (const Placement& placement : association.placements) {
    model.placements.push_back(
        {placement.target, placement.shot, reference_from_root * placement.root_from_target});
    for (const auto& [index, placement_from_sighted] : placement.seen) {
      const Sighting& sighting = sightings[index];
      const Pose sensor_from_target = sighting.sensor_from_target *
                                      MakePose(placement_from_sighted.transpose(), Vector3::Zero());
      Observation& observation = survey.observations.emplace_back();
      observation.sensor = sighting.sensor;
      observation.placement = static_cast<int>(model.placements.size()) - 1;
      observation.evidence = Turned(sighting.evidence, placement_from_sighted);
      observation.ranges = SummariseRanges(observation.evidence, sensor_from_target);
      EstimateAngleNoise(rig, model, sensor_from_target, observation);
    }
  }
  return survey;
}

}  // namespace boresight
