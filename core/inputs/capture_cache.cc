#include "core/inputs/capture_cache.h"

#include <fmt/format.h>

#include "core/formats/decode.h"
#include "core/geometry/statistics.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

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
      cloud.Merge(frame);
    }
  }
  return cloud;
}

std::shared_ptr<const PointCloud> CaptureCache::GetCloud(int shot, int sensor) const {
  return GetOrDecode(clouds_, shot, sensor, [&] { return DecodeFrames(shot, sensor); });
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
