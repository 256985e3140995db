// A robot description with a link for each sensor, on a fixed joint.

#include <fmt/core.h>

#include "core/exports/legend.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {
namespace {

// An XML comment may not contain two hyphens in a row, and there is no escape for them.
std::string XmlComment(std::string text) {
  for (size_t at = text.find("--"); at != std::string::npos; at = text.find("--", at))
    text.insert(at + 1, " ");
  return "<!--\n" + text + "-->\n";
}

}  // namespace

std::vector<File> WriteUrdf(Sheet& sheet) {
  sheet.NoteNoIntrinsics();
  std::string robot = fmt::format("<robot name=\"{}\">\n  <link name=\"{}\"/>\n",
                                  FrameNames({sheet.calibration().vehicle})[0], sheet.parent());
  for (const Link& link : sheet.Children()) {
    robot +=
        fmt::format(R"(
  <link name="{1}"/>
  <joint name="{1}_joint" type="fixed">
    <parent link="{0}"/>
    <child link="{1}"/>
    <origin xyz="{2}" rpy="{3}"/>
  </joint>
)",
                    sheet.parent(), link.frame, Rounded(link.ParentFromFrame().translation(), " "),
                    Rounded(sheet.Rpy(link.frame, link.ParentFromFrame().linear()), " "));
  }
  const std::string comment =
      sheet.Comment(" ",
                    "Each origin is the child's pose in its parent, in metres and radians. A "
                    "camera's link is its optical frame: x right, y down, z forward.");
  return {{"sensors.urdf", "application/xml",
           "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" +
               XmlComment(comment + Legend(sheet, " ", sheet.links())) + robot + "</robot>\n"}};
}

}  // namespace boresight::exports
