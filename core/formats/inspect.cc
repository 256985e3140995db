#include "core/formats/inspect.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/formats/decode.h"
#include "core/formats/point_tables.h"
#include "core/formats/text.h"

namespace boresight {
namespace {

std::array<double, 3> ToArray(const Vector3& v) { return {v.x(), v.y(), v.z()}; }

CloudSummary Summarise(const PointCloud& cloud) {
  CloudSummary summary{.points = std::ssize(cloud.points), .dropped_points = cloud.dropped};
  if (cloud.points.empty()) return summary;
  Vector3 sum = Vector3::Zero();
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : cloud.points) {
    sum += point;
    bounds.extend(point);
  }
  summary.centroid_m = ToArray(sum / static_cast<double>(summary.points));
  summary.min_m = ToArray(bounds.min());
  summary.max_m = ToArray(bounds.max());
  summary.rings = static_cast<int>(std::set(cloud.rings.begin(), cloud.rings.end()).size());
  return summary;
}

void NoteViewpoint(const PointCloud& cloud, Inspection& inspection) {
  if (cloud.viewpoint_m.isZero() && !cloud.viewpoint_is_turned) return;
  inspection.notes.push_back(fmt::format(
      "Its viewpoint puts the sensor at ({:g}) m{}. The rays start there, and the poses of a job "
      "are those of the points' frame, not of the sensor's own.",
      fmt::join(ToArray(cloud.viewpoint_m), ", "),
      cloud.viewpoint_is_turned ? ", with its axes turned" : ""));
}

void AddCamera(const FileCamera& camera, Inspection& inspection) {
  if (!camera.fault.empty()) {
    inspection.notes.push_back(fmt::format("Camera '{}' {}.", Excerpt(camera.name), camera.fault));
    return;
  }
  inspection.cameras.push_back(camera.lens);
  inspection.camera_names.push_back(camera.name);
  if (camera.lens.width == 0) {
    inspection.notes.emplace_back("It gives no image size, so a job takes that of its images.");
  }
  if (const Intrinsics& k = camera.lens;
      k.width > 0 && std::hypot(k.cx - k.width / 2.0, k.cy - k.height / 2.0) >
                         0.1 * std::hypot(k.width, k.height)) {
    inspection.notes.push_back(fmt::format(
        "It says {}x{}, but its principal point suits about {:.0f}x{:.0f}. Check the size.",
        k.width, k.height, 2 * k.cx, 2 * k.cy));
  }
  if (camera.rectified && !camera.lens.distortion.empty()) {
    inspection.notes.emplace_back(
        "It also has a projection for rectified images, which `rectified: true` chooses.");
  }
}

std::optional<Inspection> InspectTable(const std::string& name, const std::string& bytes) {
  constexpr size_t kLargest = 1 << 20;  // Anything larger is a cloud.
  if (bytes.size() > kLargest || !IsBareTable(name, bytes)) return std::nullopt;
  const std::optional<PointTable> table =
      ReadAnyPointTable({name, [&] { return FileBytes{bytes}; }});
  if (!table) return std::nullopt;
  Inspection inspection;
  inspection.format = "table";
  inspection.table = {table->rows, table->columns};
  inspection.notes = {fmt::format("It is read as {}.", table->meaning)};
  return inspection;
}

}  // namespace

Inspection Inspect(const Source& source) {
  Payload payload = source.load();
  if (const auto* file = std::get_if<FileBytes>(&payload)) {
    if (auto table = InspectTable(source.name, file->bytes)) return std::move(*table);
  }
  const Decoded decoded = Decode({source.name, [&] { return std::move(payload); }});
  Inspection inspection;
  inspection.format = decoded.format;
  inspection.notes = decoded.notes;
  if (const auto* cloud = std::get_if<PointCloud>(&decoded.content)) {
    inspection.cloud = Summarise(*cloud);
    NoteViewpoint(*cloud, inspection);
  } else if (const auto* image = std::get_if<Image>(&decoded.content)) {
    inspection.image = {image->width, image->height};
    if (decoded.orientation.turns()) {
      inspection.notes.push_back(fmt::format(
          "Its EXIF tag shows it {}. This is its size as stored.", decoded.orientation.Describe()));
    }
  }
  for (const FileCamera& camera : decoded.cameras) AddCamera(camera, inspection);
  std::set<std::string> said;
  std::erase_if(inspection.notes,
                [&](const std::string& note) { return !said.insert(note).second; });
  return inspection;
}

}  // namespace boresight
