#include "core/inputs/capture_cache.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/decode.h"
#include "core/geometry/statistics.h"
#include "core/sensors/input_error.h"
#include "core/sensors/ray_origin.h"
#include "core/sensors/scan_lines.h"

namespace boresight {
namespace {

void CheckFrame(const PointCloud& frame, const std::string& name) {
  constexpr double kLongestTypicalRangeM = 150;
  if (frame.points.empty()) {
    throw InputError(fmt::format("{}: it holds no points with a return; record it again", name));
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

// A driver that publishes in another frame moves its zeros for missing returns to the origin too.
PointCloud SeenFrom(const Vector3& origin_m, PointCloud cloud) {
  constexpr double kLeastRangeM = 0.03;
  if (origin_m.isZero()) return cloud;
  size_t kept = 0;
  const auto keep = [&](auto& values, size_t i) {
    if (!values.empty()) values[kept] = values[i];
  };
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    cloud.points[i] -= origin_m;
    if (cloud.points[i].norm() < kLeastRangeM) continue;
    keep(cloud.points, i), keep(cloud.rings, i), keep(cloud.intensities, i), keep(cloud.times_s, i);
    ++kept;
  }
  cloud.dropped += static_cast<int64_t>(cloud.points.size() - kept);
  const auto trim = [&](auto&... values) { (values.resize(std::min(values.size(), kept)), ...); };
  trim(cloud.points, cloud.rings, cloud.intensities, cloud.times_s);
  cloud.viewpoint_m.setZero();
  return cloud;
}

void RequireViewpoint(const Vector3& origin_m, const PointCloud& cloud, const Source& source) {
  constexpr double kSameViewpointM = 0.005;
  if (cloud.viewpoint_m.isZero() || (cloud.viewpoint_m - origin_m).norm() <= kSameViewpointM)
    return;
  throw InputError(fmt::format(
      "{}: its VIEWPOINT differs from that of the sensor's first cloud, as if the clouds were in a "
      "map's frame; export them in a frame that is fixed to the vehicle",
      source.name));
}

bool LiesInPlaneOfSweep(const PointCloud& cloud) {
  return std::ranges::all_of(cloud.points, [](const Vector3& point) {
    return std::abs(point.z()) < kFlatSweepSine * point.norm();
  });
}

// A single scan line does not show where its rays start.
void RefuseRaisedSweep(const PointCloud& cloud, const Sensor& sensor) {
  const double height_m = cloud.points.front().z();
  if (cloud.points.size() < 10 || LiesInPlaneOfSweep(cloud) ||
      std::ranges::any_of(cloud.points,
                          [&](const Vector3& p) { return std::abs(p.z() - height_m) > 1e-4; }))
    return;
  throw InputError(fmt::format(
      "sensors.{}: its points all have z = {:.3f} m, so they are a sweep in another frame than the "
      "scanner's; give origin_m, or export them in the scanner's own frame",
      sensor.name, height_m));
}

size_t BytesOf(const RangeView& view) { return view.returns().size() * sizeof(Return); }
size_t BytesOf(const Image& image) { return image.rgb.size(); }
size_t BytesOf(const PointCloud& cloud) {
  return cloud.points.size() * (sizeof(Vector3) + sizeof(int) + 2 * sizeof(float));
}

}  // namespace

Source CaptureCache::Locked(const Source& source) const {
  return {source.name, [&] {
            const std::scoped_lock lock(loading_);
            return source.load();
          }};
}

template <typename Content, typename Decode>
std::shared_ptr<const Content> CaptureCache::GetOrDecode(ByCapture<Content>& cache, int shot,
                                                         int sensor, const Decode& decode) const {
  constexpr size_t kMostBytes = size_t{48} << 20;
  std::unique_lock lock(caching_);
  if (const auto found = cache.find({shot, sensor}); found != cache.end()) return found->second;
  lock.unlock();
  auto content = std::make_shared<const Content>(decode());
  lock.lock();
  if (bytes_ + BytesOf(*content) <= kMostBytes && cache.try_emplace({shot, sensor}, content).second)
    bytes_ += BytesOf(*content);
  return content;
}

const std::vector<Source>& CaptureCache::SourcesOf(int shot, int sensor) const {
  return job_.shots[shot].at(job_.sensors[sensor].name).sources;
}

PointCloud CaptureCache::DecodeFrames(int shot, int sensor) const {
  // A scanner in an open space may have nothing in reach.
  const bool may_be_empty =
      clouds_may_be_empty_ || job_.sensors[sensor].kind == SensorKind::kScanner;
  PointCloud cloud;
  for (const Source& source : SourcesOf(shot, sensor)) {
    PointCloud frame = DecodeCloud(Locked(source));
    if (frame.points.empty() && may_be_empty) continue;
    CheckFrame(frame, source.name);
    if (cloud.points.empty()) {
      cloud = std::move(frame);
    } else {
      if (!job_.sensors[sensor].origin_m) RequireViewpoint(cloud.viewpoint_m, frame, source);
      cloud.Merge(frame);
    }
  }
  return cloud;
}

CaptureCache::RangeSensor CaptureCache::ReadFirstCloud(int sensor) const {
  const Sensor& stated = job_.sensors[sensor];
  RangeSensor found = {.origin = {}, .is_scanner = stated.kind == SensorKind::kScanner};
  if (stated.origin_m) found.origin = {*stated.origin_m, RayOrigin::Basis::kStated};
  for (int shot = 0; shot < std::ssize(job_.shots) && stated.kind != SensorKind::kCamera; ++shot) {
    if (!job_.shots[shot].contains(stated.name)) continue;
    PointCloud cloud = DecodeFrames(shot, sensor);
    if (cloud.points.empty()) continue;
    if (!stated.origin_m && (!cloud.viewpoint_m.isZero() || cloud.viewpoint_is_turned)) {
      found.origin = {cloud.viewpoint_m, RayOrigin::Basis::kViewpoint};
    } else if (!stated.origin_m && !LiesInPlaneOfSweep(cloud)) {
      RefuseRaisedSweep(cloud, stated);
      if (const auto apex_m = RecoverRayOrigin(cloud))
        found.origin = {*apex_m, RayOrigin::Basis::kScanLines};
    }
    found.is_scanner = LiesInPlaneOfSweep(*GetOrDecode(clouds_, shot, sensor, [&] {
      return SeenFrom(found.origin.position_m, std::move(cloud));
    }));
    break;
  }
  return found;
}

const CaptureCache::RangeSensor& CaptureCache::Describe(int sensor) const {
  Described& described = described_[sensor];
  const std::scoped_lock lock(described.describing);
  if (!described.sensor) described.sensor = ReadFirstCloud(sensor);
  return *described.sensor;
}

std::shared_ptr<const PointCloud> CaptureCache::GetCloud(int shot, int sensor) const {
  const RayOrigin& origin = Describe(sensor).origin;
  return GetOrDecode(clouds_, shot, sensor, [&] {
    PointCloud cloud = DecodeFrames(shot, sensor);
    if (origin.basis != RayOrigin::Basis::kStated)
      RequireViewpoint(origin.position_m, cloud, SourcesOf(shot, sensor).front());
    return SeenFrom(origin.position_m, std::move(cloud));
  });
}

std::shared_ptr<const RangeView> CaptureCache::GetView(int shot, int sensor) const {
  const auto make = [&] { return RangeView(*GetCloud(shot, sensor)); };
  // Only the first shot's views are kept, because the assessment usually reads those again.
  return shot == 0 ? GetOrDecode(views_, shot, sensor, make) : std::make_shared<RangeView>(make());
}

RangeView CaptureCache::CorrectedView(int shot, int sensor, double range_offset_m) const {
  PointCloud cloud = *GetCloud(shot, sensor);
  if (range_offset_m != 0) {
    for (Vector3& point : cloud.points) point -= range_offset_m * point.normalized();
  }
  return RangeView(cloud);
}

// It depends only on the job, and not on which frame is asked for first.
Levels CaptureCache::LevelsOf(int camera) const {
  const std::scoped_lock lock(levelling_);
  if (const auto found = levels_.find(camera); found != levels_.end()) return found->second;
  std::vector<Levels> frames;
  for (const Shot& shot : job_.shots) {
    const auto capture = shot.find(job_.sensors[camera].name);
    if (capture == shot.end() || capture->second.sources.empty()) continue;
    if (const auto levels = DecodeLevels(Locked(capture->second.sources.front())))
      frames.push_back(*levels);
  }
  return levels_[camera] = CommonLevels(frames);
}

std::shared_ptr<const Image> CaptureCache::GetImage(int shot, int camera) const {
  const std::vector<Source>& sources = SourcesOf(shot, camera);
  if (sources.empty()) return nullptr;
  const Intrinsics& stated = cameras_[camera].intrinsics();
  std::shared_ptr<const Image> image = GetOrDecode(images_, shot, camera, [&] {
    return DecodeImage(Locked(sources.front()), stated.width, stated.height,
                       [&] { return LevelsOf(camera); });
  });
  if (image->width != stated.width || image->height != stated.height) {
    throw InputError(fmt::format(
        "{}: the image is {}x{}, but the intrinsics of '{}' are for {}x{}; use intrinsics made at "
        "the image's size, or the images as the camera wrote them",
        sources.front().name, image->width, image->height, job_.sensors[camera].name, stated.width,
        stated.height));
  }
  return image;
}

}  // namespace boresight
