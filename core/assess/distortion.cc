#include "core/assess/distortion.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/assess/fit_checks.h"
#include "core/solve/noise.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

constexpr double kFreeK1Sigma = 1;

double OffAxisRad(const Vector3& ray) { return std::atan2(ray.head<2>().norm(), ray.z()); }

// Gives the rays their Jacobians by k1. Near the axis of any camera model, k1 turns a ray inwards
// by the cube of its angle from the axis. Gives the largest of those angles.
double AddK1Jacobians(Evidence& evidence) {
  double widest_rad = 0;
  const auto add = [&](const Vector3& ray) {
    const Vector3 inward = (Vector3::UnitZ() - ray.z() * ray).normalized();
    evidence.rays_per_lens.emplace_back(RayPerLens::Zero()).col(kFirstDistortionTerm) =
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
    if (!rig.sensors[observation.sensor].is_camera ||
        solution.cameras.IsEstimated(observation.sensor))
      continue;
    double& widest = widest_rad[observation.sensor];
    widest = std::max(widest, AddK1Jacobians(observation.evidence));
  }
  if (widest_rad.empty()) return;

  Parameters parameters = estimate.parameters;
  std::vector<Prior> only_k1(kLensTerms);
  only_k1[kFirstDistortionTerm].sigma = kFreeK1Sigma;
  for (const auto& [camera, widest] : widest_rad)
    parameters.nuisance.SetBlock({Quantity::kLens, camera}, only_k1);
  const Eigen::VectorXd sigmas = parameters.nuisance.FreeSigmas();
  const Adjustment bent = Adjust(parameters, all, {{rig.reference}, false, sigmas, true});
  const ChiSquared chi_squared = TotalChiSquared(bent);
  const double inflation = chi_squared.value / std::max(chi_squared.degrees_of_freedom, 1.0);

  for (const auto& [camera, widest] : widest_rad) {
    const BlockId lens{Quantity::kLens, camera};
    const auto span = parameters.nuisance.Span(lens);
    const Eigen::MatrixXd covariance = bent.nuisance_covariance(span, span);
    const double k1 = bent.parameters.nuisance.Values(lens)[kFirstDistortionTerm];
    const double sigma = std::sqrt(std::max(inflation, JackknifeRatio(bent, lens)) *
                                   covariance(kFirstDistortionTerm, kFirstDistortionTerm));
    if (!(std::abs(k1) > thresholds::kDistortionSigmas * sigma) ||
        std::abs(k1) * std::pow(widest, 3) <
            thresholds::kDistortionShareOfTolerance * rig.ToleranceRad(camera))
      continue;
    diagnoses.push_back({Reason::kIntrinsicsMismatch,
                         Strength::kRejected,
                         {camera},
                         figures::DistortionError{k1, sigma}});
  }
}

}  // namespace boresight
