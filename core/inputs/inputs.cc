#include "core/inputs/inputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/inputs/require.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

bool IsCentral(const Camera& camera) {
  const Vector2 last(camera.intrinsics().width - 1, camera.intrinsics().height - 1);
  return std::ranges::all_of(std::array{0.0, 0.25, 0.5, 1.0}, [&](double share) {
    return camera.RayOrigin(share * last).norm() < 1e-4;
  });
}

}  // namespace

Inputs::Inputs(const Job& job, const InputRules& rules)
    : job_(job), cameras_(job), captures_(job, cameras_, rules.clouds_may_be_empty) {
  if (rules.needs_central_cameras) CheckCamerasAreCentral();
  CheckClicksAreInImages();
}

int Inputs::SensorIndex(const std::string& name) const {
  return static_cast<int>(std::ranges::find(job_.sensors, name, &Sensor::name) -
                          job_.sensors.begin());
}

void Inputs::CheckCamerasAreCentral() const {
  for (int i = 0; i < sensors(); ++i) {
    Require(!IsCamera(i) || IsCentral(cameras_[i]),
            fmt::format("sensors.{}.intrinsics", sensor(i).name),
            "edges can be measured only with rays that meet in one point; calibrate this camera in "
            "a job of laser spots, point pairs or a control field");
  }
}

void Inputs::CheckClicksAreInImages() const {
  constexpr double kMarginPx = -10;  // A corner may be just outside.
  for (int shot = 0; shot < shots(); ++shot) {
    for (const int sensor : CamerasIn(shot)) {
      for (const auto& [target, hint] : FindCapture(shot, sensor)->hints) {
        for (const Vector2& click : hint.corners_px) {
          if (cameras_[sensor].Contains(click, kMarginPx)) continue;
          throw InputError(fmt::format(
              "shot {}, {}.targets.{}.corners_px: ({:g}, {:g}) is outside the intrinsics' {}x{} "
              "image; give column then row, in an image of that size",
              shot + 1, job_.sensors[sensor].name, target, click.x(), click.y(),
              cameras_[sensor].intrinsics().width, cameras_[sensor].intrinsics().height));
        }
      }
    }
  }
}

const Capture* Inputs::FindCapture(int shot, int sensor) const {
  const auto found = job_.shots[shot].find(job_.sensors[sensor].name);
  return found == job_.shots[shot].end() ? nullptr : &found->second;
}

const Hint* Inputs::FindHint(int shot, int sensor, const std::string& target) const {
  const Capture* capture = FindCapture(shot, sensor);
  if (capture == nullptr) return nullptr;
  const auto found = capture->hints.find(target);
  return found == capture->hints.end() ? nullptr : &found->second;
}

std::optional<Eigen::AlignedBox3d> Inputs::FindCrop(int shot, int sensor,
                                                    const std::string& target) const {
  const Hint* hint = FindHint(shot, sensor, target);
  if (hint == nullptr || !hint->crop_m) return std::nullopt;
  return hint->crop_m->translated(-captures_.Describe(sensor).origin.position_m);
}

std::vector<int> Inputs::SensorsIn(int shot, bool cameras) const {
  std::vector<int> found;
  for (int i = 0; i < sensors(); ++i) {
    if (IsCamera(i) == cameras && FindCapture(shot, i) != nullptr) found.push_back(i);
  }
  return found;
}

}  // namespace boresight
