// Autoware's calibration file, from which a sensor kit's xacro takes each joint's origin.

#include <fmt/core.h>

#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {
namespace {

// In Autoware's camera description, the optical frame is a child of the link that is calibrated.
Pose LinkFromSensor(const Link& link) {
  return link.lens ? PoseFromXyzRpy(Vector3::Zero(), {Radians(-90), 0, Radians(-90)})
                   : Pose::Identity();
}

}  // namespace

std::vector<File> WriteAutoware(Sheet& sheet) {
  Pose link_from_parent = Pose::Identity();
  for (const Link& link : sheet.links()) {
    if (link.frame == sheet.parent()) link_from_parent = LinkFromSensor(link);
  }
  if (!sheet.Cameras().empty()) {
    sheet.Note(fmt::format(
        "The frames of {} have x forward, y left and z up, as Autoware's camera_link does. The "
        "optical frame hangs below each at roll, pitch and yaw (-pi/2, 0, -pi/2).",
        FramesOf(sheet.Cameras())));
  }
  sheet.NoteNoIntrinsics();
  std::string text = YamlText(sheet.parent()) + ":\n";
  for (const Link& link : sheet.Children()) {
    const Pose pose = link_from_parent * link.parent_from_sensor * LinkFromSensor(link).inverse();
    const Vector3 t = pose.translation();
    const Vector3 rpy = sheet.Rpy(link.frame, pose.linear());
    text += fmt::format(
        "  {}:\n    x: {}\n    y: {}\n    z: {}\n    roll: {}\n    pitch: {}\n    yaw: {}\n",
        YamlText(link.frame), Rounded(t.x()), Rounded(t.y()), Rounded(t.z()), Rounded(rpy.x()),
        Rounded(rpy.y()), Rounded(rpy.z()));
  }
  return {{sheet.in_body_frame() ? "sensors_calibration.yaml" : "sensor_kit_calibration.yaml",
           "application/yaml",
           sheet.Comment("#", "Each child's pose in its parent, in metres and radians.") + text}};
}

}  // namespace boresight::exports
