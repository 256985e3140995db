#include "core/job.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/inputs/require.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"
#include "core/targets/job_targets.h"
#include "core/targets/validation.h"

namespace boresight {
namespace {

using Names = std::vector<std::string>;

template <typename... Named>
Names NamesOf(const std::vector<Named>&... lists) {
  Names names;
  (std::ranges::transform(lists, std::back_inserter(names), &Named::name), ...);
  return names;
}

Names TargetNames(const Job& job) {
  return NamesOf(job.boxes, job.body_boards, job.boards, job.point_pairs, job.control_fields,
                 job.laser_spots, job.slit_boxes, job.wall_corners);
}

size_t Find(const Names& names, const std::string& name, const std::string& field,
            std::string_view kind) {
  const auto found = std::ranges::find(names, name);
  Require(found != names.end(), field,
          fmt::format("there is no {} '{}'; use one of: {}", kind, name, fmt::join(names, ", ")));
  return found - names.begin();
}

void CheckNames(const Names& names, const std::string& field) {
  std::set<std::string> seen;
  for (const std::string& name : names) {
    Require(!name.empty(), field, "one has no name; give it one");
    Require(seen.insert(name).second, field, fmt::format("'{}' is there twice; rename one", name));
  }
  Require(!names.empty(), field, "list at least one");
}

void CheckSuitsTargets(const Job& job, const Sensor& sensor) {
  const std::string field = "sensors." + sensor.name;
  const bool flat_targets =
      !job.boards.empty() || !job.point_pairs.empty() || !job.control_fields.empty();
  const bool evaluation = !job.slit_boxes.empty() || !job.wall_corners.empty();
  Require(
      sensor.kind != SensorKind::kScanner || flat_targets || evaluation || !job.laser_spots.empty(),
      field,
      "a 2D scanner cannot measure a box; add a board, a control field, laser spots or point "
      "pairs");
  Require(sensor.kind != SensorKind::kCamera || StatesLens(sensor) || flat_targets,
          field + ".intrinsics",
          "a box cannot give intrinsics, and neither can laser spots; state fx, fy, cx and cy, "
          "or name a calibration file");
}

void CheckSensor(const Sensor& sensor) {
  const std::string field = "sensors." + sensor.name;
  if (sensor.kind == SensorKind::kCamera) {
    Require(StatesLens(sensor) || !sensor.intrinsics || sensor.intrinsics->model.empty() ||
                sensor.intrinsics->model == "pinhole",
            field + ".intrinsics",
            "only a pinhole's can be estimated; state fx, fy, cx and cy, or remove the model");
    Require(!sensor.range_noise_m, field + ".range_noise_m", "a camera has no ranges; remove it");
  } else {
    Require(!sensor.intrinsics && !sensor.intrinsics_file, field + ".intrinsics",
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
  if (sensor.nominal) {
    Require(sensor.nominal->matrix().allFinite(), field + ".nominal", "its numbers must be finite");
    CheckLength(std::max(sensor.nominal->translation().cwiseAbs().maxCoeff(), 1.0), 40,
                field + ".nominal.xyz_m");
  }
}

void CheckCapture(const Job& job, const Sensor& sensor, const Capture& capture,
                  const std::string& field) {
  const bool camera = sensor.kind == SensorKind::kCamera;
  const bool clicked = std::ranges::any_of(capture.hints, [](const auto& h) {
    return !h.second.corners_px.empty() || h.second.points_px;
  });
  Require(!capture.sources.empty() || (camera && clicked), field, "it has no file; name one");
  Require(!camera || capture.sources.size() <= 1, field,
          fmt::format("it has {} images; give a camera one image in each shot",
                      capture.sources.size()));
  for (const auto& [target, hint] : capture.hints) {
    Find(TargetNames(job), target, field, "target");
    CheckHint(job, sensor, target, hint, fmt::format("{}.targets.{}", field, target));
  }
}

}  // namespace

bool StatesLens(const Sensor& sensor) {
  const auto& k = sensor.intrinsics;
  return sensor.intrinsics_file ||
         (k && (k->fx != 0 || k->fy != 0 || k->cx != 0 || k->cy != 0 || !k->distortion.empty()));
}

void ValidateSensors(const Job& job) {
  const Names sensors = NamesOf(job.sensors);
  CheckNames(sensors, "sensors");
  if (!job.reference.empty()) Find(sensors, job.reference, "reference", "sensor");
  CheckLength(job.tolerance.translation_m, 2, "tolerance.translation_m");
  Require(job.tolerance.rotation_rad > 0 && job.tolerance.rotation_rad <= Radians(45),
          "tolerance.rotation_deg", "it must be above 0 and at most 45");
  for (const Sensor& sensor : job.sensors) CheckSensor(sensor);
}

void ValidateTargets(const Job& job) {
  CheckNames(TargetNames(job), "targets");
  CheckTargets(job);
}

void ValidateJob(const Job& job) {
  const Names sensors = NamesOf(job.sensors);
  Require(sensors.size() >= 2 || !job.body_boards.empty(), "sensors", "list at least two");
  Require(!job.shots.empty() || !job.point_pairs.empty(), "shots", "list at least one");
  ValidateSensors(job);
  CheckNames(TargetNames(job), "targets");
  for (const Sensor& sensor : job.sensors) CheckSuitsTargets(job, sensor);
  CheckTargets(job);
  for (size_t shot = 0; shot < job.shots.size(); ++shot) {
    const std::string field = fmt::format("shot {}", shot + 1);
    Require(!job.shots[shot].empty(), field, "it has no captures; add them, or remove it");
    for (const auto& [name, capture] : job.shots[shot]) {
      CheckCapture(job, job.sensors[Find(sensors, name, field, "sensor")], capture,
                   fmt::format("{}, {}", field, name));
    }
  }
}

}  // namespace boresight
