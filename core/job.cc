#include "core/job.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/geometry/plane.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

void Require(bool holds, const std::string& field, const std::string& remedy) {
  if (!holds) throw InputError(fmt::format("{}: {}", field, remedy));
}

using Names = std::vector<std::string>;

template <typename... Named>
Names NamesOf(const std::vector<Named>&... lists) {
  Names names;
  (std::ranges::transform(lists, std::back_inserter(names), &Named::name), ...);
  return names;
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

void CheckLength(double length_m, double longest_m, const std::string& field) {
  Require(length_m > 0 && std::isfinite(length_m), field, "it must be a positive number of metres");
  Require(length_m <= longest_m, field,
          fmt::format("{:g} is too large for metres. If it is in {}, divide it by {}", length_m,
                      length_m > 60 * longest_m ? "millimetres" : "millimetres or centimetres",
                      length_m > 60 * longest_m ? "1000" : "1000 or 100"));
}

void CheckSensor(const Sensor& sensor) {
  const std::string field = "sensors." + sensor.name;
  Require(sensor.kind != SensorKind::kScanner, field,
          "this version has no target for a 2D scanner; remove it");
  if (sensor.kind == SensorKind::kCamera) {
    Require(sensor.intrinsics_file || (sensor.intrinsics && sensor.intrinsics->cx != 0),
            field + ".intrinsics",
            "a box cannot give intrinsics; state fx, fy, cx and cy, or name a calibration file");
    Require(!sensor.range_noise_m, field + ".range_noise_m", "a camera has no ranges; remove it");
  } else {
    Require(!sensor.intrinsics && !sensor.intrinsics_file, field + ".intrinsics",
            "only a camera has intrinsics; remove them, or correct the kind");
  }
  if (sensor.intrinsics) {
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

void CheckBody(const Job& job) {
  std::set<Side> sides;
  for (const BodyBoard& board : job.body_boards) {
    const std::string field = "targets." + board.name;
    Require(sides.insert(board.side).second, field + ".side",
            "another board is at that side; give each side one");
    if (board.standoff_m != 0) CheckLength(board.standoff_m, 5, field + ".standoff_m");
    if (!board.size_m) continue;
    for (const double side_m : *board.size_m) CheckLength(side_m, 2.5, field + ".size_m");
  }
  Require(sides.empty() || sides.size() == 4, "targets",
          "the body needs a body_board at each of front, rear, left and right");
  Require(sides.empty() || std::ranges::count(job.sensors, SensorKind::kLidar, &Sensor::kind) > 0,
          "sensors", "the body is measured by a LiDAR; list one");
  if (job.rear_overhang_m) {
    Require(!sides.empty(), "body.rear_overhang_m",
            "it needs the four body_board targets; add them, or remove it");
    if (*job.rear_overhang_m != 0) CheckLength(*job.rear_overhang_m, 8, "body.rear_overhang_m");
  }
}

void CheckClicks(const std::vector<Vector2>& clicks, const std::string& field) {
  constexpr double kLeastApartPx = 3;
  Require(clicks.size() >= 5 && clicks.size() <= 7, field,
          fmt::format("it has {} clicks; click the six or seven corners of the box that show",
                      clicks.size()));
  std::vector<Vector3> flat;
  for (const Vector2& click : clicks) {
    Require(click.allFinite(), field, "its numbers must be finite");
    for (const Vector3& earlier : flat) {
      Require((earlier.head<2>() - click).norm() >= kLeastApartPx, field,
              fmt::format("two clicks are both at about ({:g}, {:g}); click each corner once",
                          click.x(), click.y()));
    }
    flat.emplace_back(click.x(), click.y(), 0);
  }
  Require(
      FitPlane(flat).spread_m[1] >= kLeastApartPx, field,
      "the clicks lie along one line; click the corners of a box that shows two or three faces");
}

void CheckCapture(const Job& job, const Sensor& sensor, const Capture& capture,
                  const std::string& field) {
  const bool camera = sensor.kind == SensorKind::kCamera;
  const bool clicked = std::ranges::any_of(
      capture.hints, [](const auto& h) { return !h.second.corners_px.empty(); });
  Require(!capture.sources.empty() || (camera && clicked), field, "it has no file; name one");
  Require(!camera || capture.sources.size() <= 1, field,
          fmt::format("it has {} images; give a camera one image in each shot",
                      capture.sources.size()));
  for (const auto& [target, hint] : capture.hints) {
    Find(NamesOf(job.boxes, job.body_boards), target, field, "target");
    const std::string hint_field = fmt::format("{}.targets.{}", field, target);
    Require(!camera || std::ranges::count(job.boxes, target, &BoxTarget::name) > 0, hint_field,
            "only LiDARs measure a body_board; move the hint to one");
    Require(camera || hint.corners_px.empty(), hint_field, "corners_px is for cameras; use crop_m");
    Require(!camera || !hint.crop_m, hint_field, "crop_m is for LiDARs; use corners_px");
    if (!hint.corners_px.empty()) CheckClicks(hint.corners_px, hint_field + ".corners_px");
    if (hint.crop_m) {
      Require((hint.crop_m->sizes().array() > 0).all(), hint_field + ".crop_m",
              "min must be below max on every axis");
    }
  }
}

}  // namespace

void ValidateJob(const Job& job) {
  const Names sensors = NamesOf(job.sensors);
  Require(sensors.size() >= 2 || !job.body_boards.empty(), "sensors", "list at least two");
  Require(!job.shots.empty(), "shots", "list at least one");
  CheckNames(sensors, "sensors");
  CheckNames(NamesOf(job.boxes, job.body_boards), "targets");
  if (!job.reference.empty()) Find(sensors, job.reference, "reference", "sensor");
  CheckLength(job.tolerance.translation_m, 2, "tolerance.translation_m");
  Require(job.tolerance.rotation_rad > 0 && job.tolerance.rotation_rad <= Radians(45),
          "tolerance.rotation_deg", "it must be above 0 and at most 45");
  for (const Sensor& sensor : job.sensors) CheckSensor(sensor);
  for (const BoxTarget& box : job.boxes) {
    const std::string field = fmt::format("targets.{}.size_m", box.name);
    CheckLength(box.size_m.maxCoeff<Eigen::PropagateNaN>(), 5, field);
    Require(box.size_m.minCoeff() >= 0.05, field, "give three edges in metres, each at least 0.05");
  }
  CheckBody(job);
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
