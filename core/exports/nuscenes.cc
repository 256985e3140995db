// The two tables of a nuScenes data set that describe sensors. A token may be any text, so a
// sensor's is its name, and the first table can be read without the second.

#include <fmt/format.h>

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
  for (const Link& link : sheet.links()) {
    if (link.lens) NoteUndistorted(link, "camera_intrinsic", sheet);
    const Eigen::Quaterniond q = QuaternionOf(link.parent_from_sensor);
    calibrated.push_back(fmt::format(R"(  {{
    "token": "{0}-v{1}-{2}",
    "sensor_token": "{2}",
    "translation": [{3}],
    "rotation": [{4}, {5}],
    "camera_intrinsic": [{6}]
  }})",
                                     FrameNames({calibration.vehicle})[0], calibration.version,
                                     link.frame, Rounded(link.parent_from_sensor.translation()),
                                     Rounded(q.w()), Rounded(q.vec()),
                                     link.lens ? MatrixRows(*link.lens) : ""));
    sensors.push_back(fmt::format(R"(  {{"token": "{0}", "channel": "{0}", "modality": "{1}"}})",
                                  link.frame, link.lens ? "camera" : "lidar"));
  }
  return {Table("calibrated_sensor", calibrated), Table("sensor", sensors)};
}

}  // namespace boresight::exports
