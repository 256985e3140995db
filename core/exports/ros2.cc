// A shell script of static_transform_publisher commands, with the flags of ROS 2 Humble and later.

#include <fmt/core.h>

#include <algorithm>

#include "core/exports/legend.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {
namespace {

// Only non-ASCII names need quoting: a frame's name has no quotes or other shell metacharacters.
std::string ShellWord(const std::string& frame) {
  const bool ascii = std::ranges::all_of(frame, [](unsigned char c) { return c < 0x80; });
  return ascii ? frame : "'" + frame + "'";
}

}  // namespace

std::vector<File> WriteRos2(Sheet& sheet) {
  sheet.NoteNoIntrinsics();
  std::string text =
      "#!/bin/sh\n" +
      sheet.Comment("#",
                    "Each command publishes a child's pose in its parent, which maps the child's "
                    "points to the parent's frame. A camera's frame is optical: x right, y down, "
                    "z forward. Ctrl-C ends them all.");
  for (const Link& link : sheet.Children()) {
    const Vector3 t = link.ParentFromFrame().translation();
    const Eigen::Quaterniond q = QuaternionOf(link.ParentFromFrame());
    text += fmt::format(
        "ros2 run tf2_ros static_transform_publisher --x {} --y {} --z {} "
        "--qx {} --qy {} --qz {} --qw {} --frame-id {} --child-frame-id {} &\n",
        Rounded(t.x()), Rounded(t.y()), Rounded(t.z()), Rounded(q.x()), Rounded(q.y()),
        Rounded(q.z()), Rounded(q.w()), ShellWord(sheet.parent()), ShellWord(link.frame));
  }
  return {{"static_transforms.sh", "application/x-sh",
           text + "wait\n" + Legend(sheet, "#", sheet.links())}};
}

}  // namespace boresight::exports
