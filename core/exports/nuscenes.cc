// The two tables of a nuScenes data set that describe sensors. A token may be any text, so a
// sensor's is its name, and the first table can be read without the second.

#include <fmt/format.h>

#include "core/exports/legend.h"
#include "core/exports/lens_loss.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {
namespace {

std::string MatrixRows(const Intrinsics& lens) {
  return fmt::format("[{}], [{}], [0.0, 0.0, 1.0]", Exact({lens.fx, 0, lens.cx}),
                     Exact({0, lens.fy, lens.cy}));
}

File Table(const std::string& name, const std::vector<std::string>& records) {
  return {name + ".json", "application/json", fmt::format("[\n{}\n]\n", fmt::join(records, ",\n"))};
}

constexpr const char* kTopLidar = "LIDAR_TOP";

// The devkit draws and scores everything against this channel, so the first LiDAR gets it.
const Link* TopLidar(Sheet& sheet) {
  const std::vector<Link>& links = sheet.links();
  if (std::ranges::count(links, kTopLidar, &Link::frame) > 0) return nullptr;
  const auto lidar = std::ranges::find_if(
      links, [](const Link& link) { return !link.lens && !link.sensor->scanner; });
  if (lidar == links.end()) {
    sheet.Note("There is no LiDAR, so there is no channel LIDAR_TOP, which the devkit expects.");
    return nullptr;
  }
  sheet.Note(
      fmt::format("'{}' has the channel LIDAR_TOP, which the devkit expects.", lidar->frame));
  return &*lidar;
}

}  // namespace

std::vector<File> WriteNuscenes(Sheet& sheet) {
  const Calibration& calibration = sheet.calibration();
  if (!sheet.in_body_frame()) {
    sheet.Note(fmt::format(
        "The ego frame here is that of '{}'{}. In nuScenes it is the vehicle's body frame.",
        sheet.parent(), calibration.body ? "" : ", since this version has no body frame"));
  }
  std::vector<std::string> calibrated;
  std::vector<std::string> sensors;
  const Link* top = TopLidar(sheet);
  for (const Link& link : sheet.links()) {
    if (link.lens) NoteUndistorted(link, "camera_intrinsic", sheet);
    const Eigen::Quaterniond q = QuaternionOf(link.parent_from_sensor);
    calibrated.push_back(fmt::format(
        R"(  {{
    "token": "{0}-v{1}-{2}",
    "sensor_token": "{2}",
    "translation": [{3}],
    "rotation": [{4}, {5}],
    "camera_intrinsic": [{6}],
    "boresight": {7}
  }})",
        FrameNames({calibration.vehicle})[0], calibration.version, link.frame,
        Rounded(link.parent_from_sensor.translation()), Rounded(q.w()), Rounded(q.vec()),
        link.lens ? MatrixRows(*link.lens) : "", LegendEntry(sheet, link)));
    sensors.push_back(fmt::format(R"(  {{"token": "{}", "channel": "{}", "modality": "{}"}})",
                                  link.frame, &link == top ? kTopLidar : link.frame,
                                  link.lens ? "camera" : "lidar"));
  }
  return {Table("calibrated_sensor", calibrated), Table("sensor", sensors)};
}

}  // namespace boresight::exports
