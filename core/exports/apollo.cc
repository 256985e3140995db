// Apollo's extrinsics files: one transform in each.

#include <fmt/core.h>

#include "core/exports/legend.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {
namespace {

// Apollo has no base_link. Its sensors hang from the inertial unit, whose axes are right, forward
// and up, where ROS's are forward, left and up.
void HangFromNovatel(Sheet& sheet) {
  if (!sheet.in_body_frame() || !sheet.parent().starts_with("base_")) return;
  sheet.Note(fmt::format(
      "'novatel' has Apollo's axes: x right, y forward, z up. Its origin is that of '{}'. If the "
      "inertial unit is elsewhere, subtract its position from each translation.",
      sheet.parent()));
  sheet.Reparent("novatel", PoseFromXyzRpy(Vector3::Zero(), {0, 0, Radians(90)}));
}

}  // namespace

std::vector<File> WriteApollo(Sheet& sheet) {
  HangFromNovatel(sheet);
  sheet.NoteNoIntrinsics();
  const std::string comment =
      sheet.Comment("#",
                    "The transform maps points in child_frame_id to frame_id. A camera's frame is "
                    "optical: x right, y down, z forward.");
  std::vector<File> files;
  for (const Link& link : sheet.Children()) {
    const Vector3 t = link.parent_from_sensor.translation();
    const Eigen::Quaterniond q = QuaternionOf(link.parent_from_sensor);
    std::vector<Link> both = sheet.links();
    std::erase_if(both, [&](const Link& other) {
      return other.frame != link.frame && other.frame != sheet.parent();
    });
    files.push_back(
        {link.key + "_extrinsics.yaml", "application/yaml",
         comment + Legend(sheet, "#", both) +
             fmt::format(R"(header:
  seq: 0
  stamp:
    secs: {}
    nsecs: 0
  frame_id: {}
child_frame_id: {}
transform:
  translation:
    x: {}
    y: {}
    z: {}
  rotation:
    x: {}
    y: {}
    z: {}
    w: {}
)",
                         sheet.calibration().create_time_s, YamlText(sheet.parent()),
                         YamlText(link.frame), Rounded(t.x()), Rounded(t.y()), Rounded(t.z()),
                         Rounded(q.x()), Rounded(q.y()), Rounded(q.z()), Rounded(q.w()))});
  }
  return files;
}

}  // namespace boresight::exports
