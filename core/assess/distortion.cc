#include "core/assess/distortion.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/assess/fit_checks.h"
#include "core/solve/noise.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

constexpr double kWideBend = 1;

double OffAxisRad(const Vector3& ray) { return std::atan2(ray.head<2>().norm(), ray.z()); }

// Makes the first term of a lens turn each ray inwards by the cube of its angle from the axis,
// which is k1 near the axis of any camera model. Gives the largest of those angles.
double LetBend(Evidence& evidence) {
  double widest_rad = 0;
  const auto add = [&](const Vector3& ray) {
    const Vector3 inward = (Vector3::UnitZ() - ray.z() * ray).normalized();
    evidence.rays_per_lens.emplace_back(RayPerLens::Zero()).col(0) =
        std::pow(OffAxisRad(ray), 3) * inward;
    widest_rad = std::max(widest_rad, OffAxisRad(ray));
  };
  for (const RaysOnEdge& edge : evidence.edges) std::ranges::for_each(edge.rays, add);
  for (const RayAtPoint& point : evidence.points) add(point.ray);
  for (const SpotOnBeam& spot : evidence.spots) add(spot.seen.ray);
  return widest_rad;
}

}  // namespace

void CheckDistortion(const Solution& solution, Diagnoses& diagnoses) {
  const Rig& rig = solution.rig;
  const Estimate& estimate = solution.estimate;
  if (!estimate.converged || HasUnconstrainedPose(solution)) return;
  std::vector<Observation> observations = estimate.observations;
  std::vector<const Observation*> all;
  std::map<int, double> widest_rad;
  for (Observation& observation : observations) {
    all.push_back(&observation);
    const Rig::Sensor& sensor = rig.sensors[observation.sensor];
    if (!sensor.is_camera || sensor.free_lens) continue;
    double& widest = widest_rad[observation.sensor];
    widest = std::max(widest, LetBend(observation.evidence));
  }
  if (widest_rad.empty()) return;

  Parameters model = estimate.model;
  Eigen::VectorXd sigmas = WideSigmas(rig, model);
  for (const auto& [camera, widest] : widest_rad) {
    const Eigen::Index first = sigmas.size();
    model.lenses[camera] = static_cast<int>(first);
    sigmas.conservativeResizeLike(Eigen::VectorXd::Zero(first + kLensTerms));
    sigmas[first] = kWideBend;
  }
  model.departures.conservativeResizeLike(Eigen::VectorXd::Zero(sigmas.size()));
  const Adjustment bent = Adjust(model, all, {{rig.reference}, false, sigmas, true});
  const ChiSquared misfit = TotalChiSquared(bent);
  const double widening = misfit.chi_squared / std::max(misfit.degrees_of_freedom, 1.0);

  for (const auto& [camera, widest] : widest_rad) {
    const int i = model.lenses.at(camera);
    const double bend = bent.model.departures[i];
    const double sigma =
        std::sqrt(std::max(widening, JackknifeRatio(bent, i, 1)) * bent.departure_covariance(i, i));
    if (!(std::abs(bend) > thresholds::kDistortionSigmas * sigma) ||
        std::abs(bend) * std::pow(widest, 3) <
            thresholds::kDistortionShareOfTolerance * rig.tolerance_rad)
      continue;
    diagnoses.push_back({Reason::kIntrinsicsMismatch,
                         Strength::kRejected,
                         {camera},
                         figures::DistortionError{bend, sigma}});
  }
}

}  // namespace boresight
