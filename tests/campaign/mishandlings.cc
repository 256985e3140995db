#include <fmt/format.h>

#include <algorithm>

#include "core/formats/decode.h"
#include "tests/campaign/mistakes.h"

namespace boresight::campaign {
namespace {

bool HasFiles(const Job& job, const Sensor& sensor) {
  return std::ranges::any_of(job.shots, [&](const Shot& shot) {
    return shot.contains(sensor.name) && !shot.at(sensor.name).sources.empty();
  });
}

// Returns the sensor, or null if no range sensor has clouds.
Sensor* EditAnyClouds(Job& job, Dice& dice, const std::function<Vector3(const Vector3&)>& edit) {
  const std::vector<Sensor*> sensors = SensorsThat(job, [&](const Sensor& sensor) {
    return sensor.kind != SensorKind::kCamera && HasFiles(job, sensor) && !sensor.origin_m;
  });
  if (sensors.empty()) return nullptr;
  Sensor* sensor = dice.OneOf(sensors);
  for (Shot& shot : job.shots) {
    if (!shot.contains(sensor->name)) continue;
    for (Source& source : shot.at(sensor->name).sources) {
      PointCloud cloud = DecodeCloud(source);
      for (Vector3& point_m : cloud.points) point_m = edit(point_m);
      source = sim::AsFile(source.name, cloud);
    }
  }
  return sensor;
}

std::optional<Slip> SlipOf(const Sensor* sensor, const std::string& words, double size = 0) {
  if (sensor == nullptr) return {};
  return Slip{fmt::format("'{}' {}", sensor->name, words), sensor->name, size};
}

// The sensor's files are now those of a frame that is half a turn from its own, so that frame's
// pose is the right answer.
void TurnTrueFrame(const std::string& name, const Vector3& axis, sim::Recording& recording) {
  const Pose turn = MakePose(RotationFromVector(Radians(180) * axis), Vector3::Zero());
  recording.truth.at(name) = recording.truth.at(name) * turn;
  if (name != recording.job.sensors.front().name) return;
  for (auto& [sensor, pose] : recording.truth) pose = turn * pose;
  if (recording.body)
    recording.body->reference_from_body = turn * recording.body->reference_from_body;
}

std::optional<Slip> OffsetRanges(Draft& draft, Dice& dice) {
  const double sign = dice.Sign();
  const double offset_m = sign * dice.LogUniform(0.005, 0.3);
  return SlipOf(
      EditAnyClouds(draft.recording.job, dice,
                    [&](const Vector3& p) { return (p + offset_m * p.normalized()).eval(); }),
      fmt::format("reads {:+.0f} mm long", 1000 * offset_m), std::abs(offset_m));
}

std::optional<Slip> ScaleRangesBy(double factor, Draft& draft, Dice& dice) {
  auto slip =
      SlipOf(EditAnyClouds(draft.recording.job, dice,
                           [&](const Vector3& p) { return (factor * p).eval(); }),
             fmt::format("reads {:.4g} times the true range", factor), std::abs(std::log(factor)));
  if (slip) slip->subject.clear();  // Every target then seems to have another size.
  return slip;
}

std::optional<Slip> ScaleRanges(Draft& draft, Dice& dice) {
  const double sign = dice.Sign();
  return ScaleRangesBy(1 + sign * dice.LogUniform(0.002, 0.1), draft, dice);
}

std::optional<Slip> ChangeRangeUnit(Draft& draft, Dice& dice) {
  return ScaleRangesBy(dice.OneOf<double>({1 / 0.9144, 1 / 0.3048, 100, 1000}), draft, dice);
}

std::optional<Slip> MirrorClouds(Draft& draft, Dice& dice) {
  const Sensor* sensor = EditAnyClouds(
      draft.recording.job, dice, [](const Vector3& p) { return Vector3(p.x(), -p.y(), p.z()); });
  if (sensor != nullptr && sensor->kind == SensorKind::kScanner)
    TurnTrueFrame(sensor->name, Vector3::UnitX(), draft.recording);
  return SlipOf(sensor, "has y negated");
}

// From left to right, and if `turned` from top to bottom too. Clicks are made on the new images.
Sensor* FlipAnyImages(bool turned, Draft& draft, Dice& dice) {
  Job& job = draft.recording.job;
  const std::vector<Sensor*> cameras = SensorsThat(job, [&](const Sensor& sensor) {
    return sensor.intrinsics && !EstimatesLens(sensor) && HasFiles(job, sensor);
  });
  if (cameras.empty() || !job.control_fields.empty()) return nullptr;
  Sensor* camera = dice.OneOf(cameras);
  for (Shot& shot : job.shots) {
    if (!shot.contains(camera->name)) continue;
    Capture& capture = shot.at(camera->name);
    const Image image = DecodeImage(capture.sources.front());
    const auto flip = [&](const Vector2& pixel) {
      return Vector2(image.width - 1 - pixel.x(),
                     turned ? image.height - 1 - pixel.y() : pixel.y());
    };
    Image flipped = image;
    for (int i = 0; i < image.width * image.height; ++i) {
      const Eigen::Vector2i from =
          flip(Eigen::Vector2i(i % image.width, i / image.width).cast<double>()).cast<int>();
      std::copy_n(&image.rgb[3 * (from.y() * image.width + from.x())], 3, &flipped.rgb[3 * i]);
    }
    capture.sources = {sim::AsFile(capture.sources.front().name, flipped)};
    for (auto& [target, hint] : capture.hints) {
      for (Vector2& click : hint.corners_px) click = flip(click);
    }
  }
  return camera;
}

// As a driver does it. The intrinsics are then made from its images.
std::optional<Slip> MirrorImages(Draft& draft, Dice& dice) {
  Sensor* camera = FlipAnyImages(false, draft, dice);
  if (camera != nullptr) {
    Intrinsics& lens = *camera->intrinsics;
    lens.cx = lens.width - 1 - lens.cx;
    if (lens.model == "pinhole") lens.distortion.at(3) *= -1;
  }
  return SlipOf(camera, "has mirrored images");
}

std::optional<Slip> TurnImages(Draft& draft, Dice& dice) {
  const Sensor* camera = FlipAnyImages(true, draft, dice);
  if (camera == nullptr) return {};
  TurnTrueFrame(camera->name, Vector3::UnitZ(), draft.recording);
  const Intrinsics& lens = *camera->intrinsics;
  return SlipOf(camera, "has images that are upside down to its intrinsics",
                std::hypot(lens.width - 1 - 2 * lens.cx, lens.height - 1 - 2 * lens.cy) / lens.fx);
}

std::optional<Slip> MispairShots(Draft& draft, Dice& dice) {
  Job& job = draft.recording.job;
  const int shots = static_cast<int>(job.shots.size());
  if (shots < 2 || job.sensors.size() < 2 || !job.body_boards.empty()) return {};
  const Sensor& sensor = job.sensors[dice.Between(0, static_cast<int>(job.sensors.size()) - 1)];
  const int lost = dice.Between(0, shots - 2);
  for (int i = lost; i + 1 < shots; ++i)
    job.shots[i].at(sensor.name) = job.shots[i + 1].at(sensor.name);
  job.shots.pop_back();
  return SlipOf(&sensor, fmt::format("lost its file of shot {}, and the rest moved up", lost + 1));
}

// With no nominal poses, nothing in a job says which of two like sensors has which name.
std::optional<Slip> SwapSensors(Draft& draft, Dice& dice) {
  Job& job = draft.recording.job;
  const SensorKind kind = dice.Chance(0.7) ? SensorKind::kCamera : SensorKind::kLidar;
  std::vector<Sensor*> sensors =
      SensorsThat(job, [&](const Sensor& sensor) { return sensor.kind == kind && sensor.nominal; });
  if (sensors.size() < 2) return {};
  const Sensor* first = dice.OneOf(sensors);
  std::erase(sensors, first);
  const Sensor* second = dice.OneOf(sensors);
  for (Shot& shot : job.shots) {
    if (shot.contains(first->name) && shot.contains(second->name))
      std::swap(shot.at(first->name), shot.at(second->name));
  }
  return Slip{fmt::format("'{}' and '{}' have each other's files", first->name, second->name)};
}

std::optional<Slip> NudgeTarget(Draft& draft, Dice& dice) {
  if (!draft.nudged) return {};
  const double size_m = dice.LogUniform(0.005, 0.3);
  const sim::Recording nudged = draft.nudged(size_m * dice.Direction());
  // One seed gives both recordings the same rig and the same room.
  std::vector<Shot>& shots = draft.recording.job.shots;
  const int shot = dice.Between(0, static_cast<int>(shots.size()) - 1);
  shots[shot] = nudged.job.shots.at(shot);
  return Slip{fmt::format("the target moved by {:.0f} mm between the captures of shot {}",
                          1000 * size_m, shot + 1)};
}

std::optional<Slip> KnockTarget(Draft& draft, Dice& dice) {
  if (!draft.knocked) return {};
  const Job& job = draft.recording.job;
  const int stops = static_cast<int>(job.shots.size());
  const double size_m = dice.LogUniform(0.005, 0.2);
  // In its own plane, so that it does not sink into a wall or the floor.
  const Vector2 shift_m = size_m * dice.Direction().head<2>().normalized();
  const sim::TargetKnock knock = {dice.OneOf(job.fixed_targets).name,
                                  {shift_m.x(), shift_m.y(), 0},
                                  {0, 0, size_m * dice.Uniform(-0.5, 0.5)},
                                  stops == 1 ? 1 : dice.Between(2, stops)};
  draft.recording = draft.knocked(knock);
  return Slip{
      fmt::format("'{}' was knocked by {:.0f} mm and {:.1f} degrees before shot {}", knock.target,
                  1000 * size_m, Degrees(knock.turn_rad.z()), knock.from_shot),
      knock.target};
}

}  // namespace

std::vector<Mistake> Mishandlings() {
  return {{"range-offset", OffsetRanges, {"RANGE_OFFSET"}, true},
          {"range-scale", ScaleRanges, {"TARGET_SIZE", "SURVEY"}, true},
          {"range-unit", ChangeRangeUnit, {"SURVEY"}, true, 0.5},
          {"mirrored-clouds", MirrorClouds, {}, true, 0.7},
          {"mirrored-images", MirrorImages, {}, true, 0.7},
          {"turned-images", TurnImages, {"PRINCIPAL_POINT"}, true, 0.7},
          {"mispaired", MispairShots, {}, false, 1.5},
          {"swapped", SwapSensors, {"OWN_FILES"}, true, 6},
          {"nudged", NudgeTarget, {"TARGET_STILL"}, false, 4},
          {"knocked", KnockTarget, {"TARGET_PLACE"}, false, 6}};
}

}  // namespace boresight::campaign
