#include "core/inputs/sensor_validation.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/inputs/require.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"
#include "core/sensors/lens.h"
#include "core/sensors/lens_terms.h"

namespace boresight {
namespace {

void CheckTolerance(const Tolerance& tolerance, const std::string& field) {
  CheckLength(tolerance.translation_m, 2, field + ".translation_m");
  Require(tolerance.rotation_rad > 0 && tolerance.rotation_rad <= Radians(45),
          field + ".rotation_deg", "it must be above 0 and at most 45");
}

void CheckWhatToEstimate(const Sensor& camera, const std::string& field) {
  Require(StatesLens(camera) || !camera.refine_intrinsics, field + ".refine",
          "there are no numbers to start from; state them, or remove it");
  if (!camera.intrinsics) return;
  const std::string& model = camera.intrinsics->model;
  if (StatesLens(camera)) {
    Require(model != kAutoModel, field + ".model",
            "`auto` is for a lens that is to be estimated; name the model, or remove the numbers");
    return;
  }
  bool estimable = model == kAutoModel;
  try {
    estimable = estimable || !FindLensModel(model).estimation.terms.empty();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the names follow.
  }
  Require(estimable, field + ".model",
          fmt::format("'{}' cannot be estimated; use {} or one of: {}", model, kAutoModel,
                      fmt::join(EstimableModels(), ", ")));
}

void CheckSensor(const Sensor& sensor) {
  const std::string field = "sensors." + sensor.name;
  if (sensor.tolerance) CheckTolerance(*sensor.tolerance, field + ".tolerance");
  if (sensor.kind == SensorKind::kCamera) {
    CheckWhatToEstimate(sensor, field + ".intrinsics");
    Require(!sensor.range_noise_m, field + ".range_noise_m", "a camera has no ranges; remove it");
  } else {
    Require(!sensor.intrinsics && !sensor.intrinsics_file && !sensor.refine_intrinsics,
            field + ".intrinsics",
            "only a camera has intrinsics; remove them, or correct the kind");
  }
  Require(sensor.intrinsics_file || (sensor.intrinsics_camera.empty() && !sensor.rectified),
          field + ".intrinsics",
          "`camera` and `rectified` choose from a calibration file; name one, or remove them");
  if (sensor.intrinsics && StatesLens(sensor)) {
    try {
      [[maybe_unused]] const Camera camera(*sensor.intrinsics);
    } catch (const InputError& error) {
      Require(false, field + ".intrinsics", error.what());
    }
  }
  if (sensor.range_noise_m) CheckLength(*sensor.range_noise_m, 0.9, field + ".range_noise_m");
  if (sensor.origin_m) {
    Require(sensor.kind != SensorKind::kCamera, field + ".origin_m",
            "it is for range sensors; remove it");
    Require(sensor.origin_m->allFinite(), field + ".origin_m", "its numbers must be finite");
    CheckLength(std::max(sensor.origin_m->cwiseAbs().maxCoeff(), 1.0), 40, field + ".origin_m");
  }
  if (sensor.nominal) {
    Require(sensor.nominal->matrix().allFinite(), field + ".nominal", "its numbers must be finite");
    CheckLength(std::max(sensor.nominal->translation().cwiseAbs().maxCoeff(), 1.0), 40,
                field + ".nominal.xyz_m");
  }
}

}  // namespace

bool StatesLens(const Sensor& sensor) {
  const auto& k = sensor.intrinsics;
  return sensor.intrinsics_file ||
         (k && (k->fx != 0 || k->fy != 0 || k->cx != 0 || k->cy != 0 || !k->distortion.empty()));
}

bool EstimatesLens(const Sensor& sensor) {
  return sensor.kind == SensorKind::kCamera && (!StatesLens(sensor) || sensor.refine_intrinsics);
}

void CheckNames(const std::vector<std::string>& names, const std::string& field) {
  std::set<std::string> seen;
  for (const std::string& name : names) {
    Require(!name.empty(), field, "one has no name; give it one");
    Require(seen.insert(name).second, field, fmt::format("'{}' is there twice; rename one", name));
  }
  Require(!names.empty(), field, "list at least one");
}

size_t FindName(const std::vector<std::string>& names, const std::string& name,
                const std::string& field, std::string_view what) {
  const auto found = std::ranges::find(names, name);
  Require(found != names.end(), field,
          fmt::format("there is no {} '{}'; use one of: {}", what, name, fmt::join(names, ", ")));
  return found - names.begin();
}

std::vector<std::string> SensorNames(const Job& job) {
  std::vector<std::string> names;
  for (const Sensor& sensor : job.sensors) names.push_back(sensor.name);
  return names;
}

void CheckSensors(const Job& job) {
  const std::vector<std::string> sensors = SensorNames(job);
  CheckNames(sensors, "sensors");
  if (!job.reference.empty()) FindName(sensors, job.reference, "reference", "sensor");
  CheckTolerance(job.tolerance, "tolerance");
  for (const Sensor& sensor : job.sensors) CheckSensor(sensor);
}

}  // namespace boresight
