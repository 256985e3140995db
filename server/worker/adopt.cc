#include "server/worker/adopt.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/inputs/camera_set.h"
#include "core/inputs/require.h"
#include "core/targets/validation.h"

namespace boresight::server {
namespace {

// The 95% radius of three independent normal errors, in sigmas.
constexpr double kRadius95Sigmas = 2.7955;

// A sensor that is farther from the others than this was given in another unit than metres.
constexpr double kLongestBaselineM = 60;

}  // namespace

Result AdoptNominals(const Job& job) {
  ValidateSensors(job);
  const auto named = std::ranges::find(job.sensors, job.reference, &Sensor::name);
  const Sensor& reference = named == job.sensors.end() ? job.sensors.front() : *named;
  for (const Sensor& sensor : job.sensors) {
    const std::string field = "sensors." + sensor.name;
    Require(sensor.nominal || &sensor == &reference, field + ".nominal",
            "an import takes it as the pose; give one");
    Require(sensor.kind != SensorKind::kCamera || StatesLens(sensor), field + ".intrinsics",
            "an imported camera needs them; give them, or register them for its rig or its unit");
  }

  const CameraSet cameras(job);
  const Pose reference_from_rig = reference.nominal.value_or(Pose::Identity()).inverse();
  Result result;
  result.reference = reference.name;
  for (int i = 0; i < std::ssize(job.sensors); ++i) {
    const Sensor& sensor = job.sensors[i];
    SensorResult& adopted = result.sensors.emplace_back();
    adopted.name = sensor.name;
    if (&sensor != &reference) {
      adopted.reference_from_sensor = reference_from_rig * *sensor.nominal;
      const double baseline_m = adopted.reference_from_sensor.translation().norm();
      Require(baseline_m < kLongestBaselineM, "sensors." + sensor.name + ".nominal",
              fmt::format("it is {:.0f} m from the reference; give metres, not millimetres",
                          baseline_m));
      const Tolerance tolerance = sensor.tolerance.value_or(job.tolerance);
      adopted.translation_95_m = tolerance.translation_m;
      adopted.rotation_95_rad = tolerance.rotation_rad;
      Vector6 radii;
      radii << Vector3::Constant(tolerance.translation_m),
          Vector3::Constant(tolerance.rotation_rad);
      adopted.covariance = (radii / kRadius95Sigmas).cwiseAbs2().asDiagonal();
    }
    if (sensor.kind != SensorKind::kCamera) continue;
    adopted.intrinsics = cameras[i].intrinsics();
    adopted.projection_matrix =
        cameras[i].Matrix() * adopted.reference_from_sensor.inverse().affine();
  }
  return result;
}

}  // namespace boresight::server
