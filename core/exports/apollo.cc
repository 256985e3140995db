// Apollo's extrinsics files: one transform in each.

#include <fmt/core.h>

#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {

std::vector<File> WriteApollo(Sheet& sheet) {
  sheet.NoteNoIntrinsics();
  const std::string comment =
      sheet.Comment("#",
                    "The transform maps points in child_frame_id to frame_id. A camera's frame is "
                    "optical: x right, y down, z forward.");
  std::vector<File> files;
  for (const Link& link : sheet.Children()) {
    const Vector3 t = link.parent_from_sensor.translation();
    const Eigen::Quaterniond q = QuaternionOf(link.parent_from_sensor);
    files.push_back(
        {link.key + "_extrinsics.yaml", "application/yaml",
         comment + fmt::format(R"(header:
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
