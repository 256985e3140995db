// Autoware's calibration files, from which a sensor kit's xacro takes each joint's origin.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/exports/legend.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"
#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

constexpr const char* kKitFrame = "sensor_kit_base_link";
constexpr const char* kKitFile = "sensor_kit_calibration.yaml";
constexpr const char* kVehicleFile = "sensors_calibration.yaml";

// Each parent, with its children below it.
std::string EntryLines(const std::vector<KitEntry>& entries, Sheet& sheet) {
  std::map<std::string, std::string> children;
  for (const KitEntry& entry : entries) {
    const Vector3 t = entry.parent_from_child.translation();
    const Vector3 rpy = sheet.Rpy(entry.child, entry.parent_from_child.linear());
    children[entry.parent] += fmt::format(
        "  {}:\n    x: {}\n    y: {}\n    z: {}\n    roll: {}\n    pitch: {}\n    yaw: {}\n",
        YamlText(entry.child), Rounded(t.x()), Rounded(t.y()), Rounded(t.z()), Rounded(rpy.x()),
        Rounded(rpy.y()), Rounded(rpy.z()));
  }
  std::string text;
  for (const auto& [parent, lines] : children) text += YamlText(parent) + ":\n" + lines;
  return text;
}

// The description's kit, with the sensors where they were measured. A kit's xacro fails on a
// missing entry, so those of other devices stay. Without a kit, a new one sits on the parent frame.
std::vector<KitEntry> WholeKit(Sheet& sheet) {
  std::vector<KitEntry> kit = sheet.calibration().description->kit;
  for (KitEntry& entry : kit) {
    entry.parent = FrameNames({entry.parent})[0];
    entry.child = FrameNames({entry.child})[0];
  }
  if (sheet.parent() != kKitFrame && std::ranges::count(kit, kKitFrame, &KitEntry::child) == 0)
    kit.insert(kit.begin(), {sheet.parent(), kKitFrame});
  for (const Link& link : sheet.Children()) {
    if (std::ranges::count(kit, link.frame, &KitEntry::child) == 0)
      kit.push_back({kKitFrame, link.frame});
  }
  std::map<std::string, Pose> base_from = {{sheet.parent(), Pose::Identity()}};
  for (KitEntry& entry : kit) {
    const auto parent = base_from.find(entry.parent);
    if (parent == base_from.end()) {
      throw InputError(
          fmt::format("Nothing joins '{}' of the vehicle's kit to '{}'. Import the kit again.",
                      entry.parent, sheet.parent()));
    }
    const auto link = std::ranges::find(sheet.links(), entry.child, &Link::frame);
    if (link != sheet.links().end())
      entry.parent_from_child = parent->second.inverse() * link->ParentFromFrame();
    base_from[entry.child] = parent->second * entry.parent_from_child;
  }
  return kit;
}

void NoteFrames(Sheet& sheet) {
  if (!sheet.described_names()) {
    sheet.Note(
        "The entries are named after the sensors, so a stock kit does not load them. For that, "
        "export --into the kit, or with --described-names.");
  }
  std::vector<Link> level;
  for (const Link& link : sheet.links()) {
    const Pose& offset = link.frame_from_sensor;
    if (link.lens && offset.linear().col(2).isApprox(Vector3::UnitX(), 1e-6)) level.push_back(link);
    if (link.lens || link.sensor->scanner) continue;
    sheet.Note(offset.matrix().isIdentity(1e-9)
                   ? fmt::format("'{}' is the frame of the LiDAR's points. Do not put its numbers "
                                 "in an entry for the foot of the housing, which is lower.",
                                 link.frame)
                   : fmt::format("'{}' is a housing. The points of '{}' are at ({}) in it.",
                                 link.frame, link.sensor->name, Rounded(offset.translation())));
  }
  if (level.empty()) return;
  sheet.Note(fmt::format(
      "The frames of {} have x forward, y left and z up, as Autoware's camera_link does. The "
      "optical frame hangs below each at roll, pitch and yaw (-pi/2, 0, -pi/2).",
      FramesOf(level)));
}

}  // namespace

std::vector<File> WriteAutoware(Sheet& sheet) {
  NoteFrames(sheet);
  sheet.NoteNoIntrinsics();
  std::map<std::string, std::vector<KitEntry>> entries;  // By file. The kit's sorts first.
  if (sheet.described_names()) {
    for (const KitEntry& entry : WholeKit(sheet)) {
      const bool on_vehicle = entry.parent == sheet.parent() && entry.parent != kKitFrame;
      entries[on_vehicle ? kVehicleFile : kKitFile].push_back(entry);
    }
  } else {
    for (const Link& link : sheet.Children()) {
      entries[sheet.in_body_frame() ? kVehicleFile : kKitFile].push_back(
          {sheet.parent(), link.frame, link.ParentFromFrame()});
    }
  }
  std::vector<File> files;
  for (const auto& [name, own] : entries)
    files.push_back({name, "application/yaml", EntryLines(own, sheet)});
  const std::string comment =
      sheet.Comment("#", "Each child's pose in its parent, in metres and radians.") +
      Legend(sheet, "#", sheet.links());
  for (File& file : files) file.text.insert(0, comment);
  return files;
}

}  // namespace boresight::exports
