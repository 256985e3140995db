#include "core/inputs/inputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/formats/decode.h"
#include "core/geometry/statistics.h"
#include "core/inputs/intrinsics_from_file.h"
#include "core/sensors/input_error.h"
#include "core/targets/kinds.h"

namespace boresight {
namespace {

Camera MakeCamera(const Job& job, const Sensor& sensor) {
  return sensor.intrinsics ? Camera(*sensor.intrinsics) : CameraFromFile(job, sensor);
}

bool HasOneViewpoint(const Camera& camera) {
  const Vector2 last(camera.intrinsics().width - 1, camera.intrinsics().height - 1);
  return std::ranges::all_of(std::array{0.0, 0.25, 0.5, 1.0}, [&](double share) {
    return camera.RayOrigin(share * last).norm() < 1e-4;
  });
}

void CheckFrame(const PointCloud& frame, const std::string& name) {
  constexpr double kLongestTypicalRangeM = 150;
  if (frame.points.empty()) {
    throw InputError(fmt::format("{}: it holds no points with a return; record it again", name));
  }
  if (frame.viewpoint_m.norm() > 0.05) {
    throw InputError(
        fmt::format("{}: its VIEWPOINT puts the sensor away from the origin; export the cloud in "
                    "the sensor's own frame",
                    name));
  }
  std::vector<double> ranges;
  for (size_t i = 0; i < frame.points.size(); i += frame.points.size() / 1000 + 1) {
    ranges.push_back(frame.points[i].norm());
  }
  if (const double typical = Median(ranges); typical > kLongestTypicalRangeM) {
    throw InputError(fmt::format(
        "{}: its points are typically {:.0f} from the origin, so they are probably in {}; export "
        "the cloud in metres, in the sensor's own frame",
        name, typical,
        typical > 1e5    ? "map coordinates"
        : typical > 1500 ? "millimetres"
                         : "millimetres or centimetres"));
  }
}

size_t BytesOf(const RangeView& view) { return view.returns().size() * sizeof(Return); }
size_t BytesOf(const Image& image) { return image.rgb.size(); }
size_t BytesOf(const PointCloud& cloud) {
  return cloud.points.size() * (sizeof(Vector3) + sizeof(int));
}

}  // namespace

Inputs::Inputs(const Job& job) : job_(job) {
  ValidateJob(job);
  rig_.tolerance_m = job.tolerance.translation_m;
  rig_.tolerance_rad = job.tolerance.rotation_rad;
  for (const Sensor& sensor : job.sensors) {
    const bool is_camera = sensor.kind == SensorKind::kCamera;
    if (sensor.name == job.reference) rig_.reference = static_cast<int>(rig_.sensors.size());
    rig_.sensors.push_back({sensor.name, is_camera, sensor.nominal, sensor.previous});
    rig_.sensors.back().is_scanner = sensor.kind == SensorKind::kScanner;
    cameras_.emplace_back();
    const int index = static_cast<int>(cameras_.size()) - 1;
    if (is_camera && !StatesLens(sensor)) lensless_.insert(index);
    if (is_camera)
      cameras_.back() =
          StatesLens(sensor) ? MakeCamera(job, sensor) : Camera(PlaceholderLens(index));
    if (is_camera) rig_.sensors.back().focal_px = camera(index).intrinsics().fx;
  }
  rig_.targets = RigTargets(job);
  for (int sensor = 0; sensor < sensors(); ++sensor) {
    if (cameras_[sensor] && !HasOneViewpoint(camera(sensor)) &&
        std::ranges::any_of(rig_.targets, &TargetModel::Measured)) {
      throw InputError(
          fmt::format("sensors.{}.intrinsics: edges can be measured only with rays that meet in "
                      "one point; calibrate this camera in a "
                      "job of laser spots, point pairs or a control field",
                      job.sensors[sensor].name));
    }
  }
  CheckClicksAreInImages();
}

Intrinsics Inputs::PlaceholderLens(int camera) const {
  const Sensor& sensor = job_.sensors[camera];
  Intrinsics lens = sensor.intrinsics.value_or(Intrinsics());
  for (int shot = 0; shot < shots() && lens.width == 0; ++shot) {
    const Capture* capture = FindCapture(shot, camera);
    if (capture == nullptr || capture->sources.empty()) continue;
    const Image image = DecodeImage(capture->sources.front());
    std::tie(lens.width, lens.height) = std::pair(image.width, image.height);
  }
  if (std::min(lens.width, lens.height) < 32) {
    throw InputError(
        fmt::format("sensors.{}.intrinsics: to estimate them, the job needs an image of at least "
                    "32 pixels each way; give one, or state its width and height",
                    sensor.name));
  }
  const double focal_px = std::max(lens.width, lens.height);
  return {"pinhole",
          lens.width,
          lens.height,
          focal_px,
          focal_px,
          (lens.width - 1) / 2.0,
          (lens.height - 1) / 2.0,
          {0, 0, 0, 0, 0}};
}

void Inputs::SetLens(int camera, const Intrinsics& lens,
                     const std::array<bool, kLensTerms>& free_terms) {
  cameras_[camera] = Camera(lens);
  rig_.sensors[camera].free_lens = free_terms;
  lensless_.erase(camera);
}

int Inputs::SensorIndex(const std::string& name) const {
  return static_cast<int>(std::ranges::find(job_.sensors, name, &Sensor::name) -
                          job_.sensors.begin());
}

void Inputs::CheckClicksAreInImages() const {
  constexpr double kMarginPx = -10;  // A corner may be just outside.
  for (int shot = 0; shot < shots(); ++shot) {
    for (const int sensor : Cameras(shot)) {
      for (const auto& [target, hint] : FindCapture(shot, sensor)->hints) {
        for (const Vector2& click : hint.corners_px) {
          if (camera(sensor).Contains(click, kMarginPx)) continue;
          throw InputError(fmt::format(
              "shot {}, {}.targets.{}.corners_px: ({:g}, {:g}) is outside the intrinsics' {}x{} "
              "image; give column then row, in an image of that size",
              shot + 1, job_.sensors[sensor].name, target, click.x(), click.y(),
              camera(sensor).intrinsics().width, camera(sensor).intrinsics().height));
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

std::vector<int> Inputs::Captured(int shot, bool cameras) const {
  std::vector<int> found;
  for (int sensor = 0; sensor < sensors(); ++sensor) {
    if (rig_.sensors[sensor].is_camera == cameras && FindCapture(shot, sensor) != nullptr)
      found.push_back(sensor);
  }
  return found;
}

Source Inputs::OneAtATime(const Source& source) const {
  return {source.name, [&] {
            const std::scoped_lock lock(*loading_);
            return source.load();
          }};
}

template <typename Content, typename Decode>
std::shared_ptr<const Content> Inputs::KeptOr(ByCapture<Content>& kept, int shot, int sensor,
                                              const Decode& decode) const {
  constexpr size_t kMostBytes = size_t{48} << 20;
  std::unique_lock lock(kept_->mutex);
  const auto found = kept.find({shot, sensor});
  const bool known = found != kept.end();
  lock.unlock();
  if (known) return found->second;
  auto content = std::make_shared<const Content>(decode());
  lock.lock();
  if (kept_->bytes + BytesOf(*content) <= kMostBytes &&
      kept.try_emplace({shot, sensor}, content).second)
    kept_->bytes += BytesOf(*content);
  return content;
}

PointCloud Inputs::DecodeFrames(int shot, int sensor) const {
  PointCloud cloud;
  for (const Source& source : FindCapture(shot, sensor)->sources) {
    PointCloud frame = DecodeCloud(OneAtATime(source));
    // A scanner in an open space may have nothing in reach.
    if (frame.points.empty() && (rig_.sensors[sensor].is_scanner || !job_.laser_spots.empty()))
      continue;
    CheckFrame(frame, source.name);
    if (cloud.points.empty()) {
      cloud = std::move(frame);
    } else {
      cloud.Merge(frame);
    }
  }
  return cloud;
}

std::shared_ptr<const PointCloud> Inputs::ShareCloud(int shot, int sensor) const {
  return KeptOr(kept_->clouds, shot, sensor, [&] { return DecodeFrames(shot, sensor); });
}

PointCloud Inputs::LoadCloud(int shot, int sensor, double range_offset_m) const {
  PointCloud cloud = *ShareCloud(shot, sensor);
  if (range_offset_m != 0) {
    for (Vector3& point : cloud.points) point -= range_offset_m * point.normalized();
  }
  return cloud;
}

std::shared_ptr<const RangeView> Inputs::LoadView(int shot, int sensor) const {
  const auto make = [&] { return RangeView(*ShareCloud(shot, sensor)); };
  // One shot's views are looked at again, to check the result.
  return shot == 0 ? KeptOr(kept_->views, shot, sensor, make) : std::make_shared<RangeView>(make());
}

std::optional<Image> Inputs::LoadImage(int shot, int sensor) const {
  const std::shared_ptr<const Image> image = ShareImage(shot, sensor);
  return image ? std::optional(*image) : std::nullopt;
}

std::shared_ptr<const Image> Inputs::ShareImage(int shot, int sensor) const {
  const std::vector<Source>& sources = FindCapture(shot, sensor)->sources;
  if (sources.empty()) return nullptr;
  const Intrinsics& stated = camera(sensor).intrinsics();
  std::shared_ptr<const Image> image = KeptOr(kept_->images, shot, sensor, [&] {
    return DecodeImage(OneAtATime(sources.front()), stated.width, stated.height);
  });
  if (image->width != stated.width || image->height != stated.height) {
    throw InputError(fmt::format(
        "{}: the image is {}x{}, but the intrinsics of '{}' are for {}x{}; use intrinsics made at "
        "the image's size, or the images as the camera wrote them",
        sources.front().name, image->width, image->height, job_.sensors[sensor].name, stated.width,
        stated.height));
  }
  return image;
}

}  // namespace boresight
