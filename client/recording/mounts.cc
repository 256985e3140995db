#include "client/recording/mounts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"

namespace boresight::recording {
namespace {

// Such as os_sensor and os_lidar, or camera_link and camera_optical_frame.
bool NamedAsOneDevice(const std::string& parent, const std::string& child) {
  for (const std::string_view suffix :
       {"_base_link", "_link", "_base", "_body", "_frame", "_housing", "_mount", "_sensor", ""}) {
    if (parent.ends_with(suffix))
      return child.starts_with(parent.substr(0, parent.size() - suffix.size()));
  }
  return false;
}

// For the link just above a sensor's frame.
bool LooksLikeOffset(const Frames& frames, const Link& link) {
  constexpr double kLargestDeviceM = 0.25;
  const auto& [x, y, z] = link.parent_from_child.translation_m;
  if (std::hypot(x, y, z) > kLargestDeviceM) return false;
  // A camera's link with x forward is itself what gets mounted.
  if (link.child.ends_with("camera_link")) return false;
  const auto children = std::ranges::count_if(
      frames.links(), [&](const auto& other) { return other.second.parent == link.parent; });
  return children == 1 || NamedAsOneDevice(link.parent, link.child) ||
         (SaysOptical(link.child) && std::hypot(x, y, z) == 0);
}

// The sensor's frame, and each one above it up to its mount.
std::vector<std::string> UpToMount(const Frames& frames, const std::string& sensor,
                                   const std::vector<std::string>& sensors) {
  std::vector<std::string> path = {sensor};
  const std::vector<const Link*> chain = frames.Chain(sensor);
  const std::string vehicle = VehicleFrameOf(frames, sensor);
  for (size_t i = 0; i + 1 < chain.size(); ++i) {
    const Link& link = *chain[i];
    if (!link.moving_joint.empty() || !chain[i + 1]->moving_joint.empty() || link.parent == vehicle)
      break;
    if (std::ranges::count(sensors, link.parent) > 0) break;
    if (!link.is_offset.value_or(i == 0 && LooksLikeOffset(frames, link))) break;
    path.push_back(link.parent);
  }
  return path;
}

}  // namespace

bool SaysOptical(const std::string& frame) {
  return base::Lowercase(frame).find("optical") != std::string::npos;
}

std::string VehicleFrameOf(const Frames& frames, const std::string& frame) {
  const std::string root = frames.RootOf(frame);
  return frames.RootOf("base_link") == root ? "base_link" : root;
}

std::vector<std::string> MountsOf(const Frames& frames, const std::vector<std::string>& sensors) {
  std::vector<std::vector<std::string>> paths;
  for (const std::string& sensor : sensors) paths.push_back(UpToMount(frames, sensor, sensors));
  // A mount steps down towards its sensor for as long as it would carry another's mount with it.
  for (bool stepped = true; std::exchange(stepped, false);) {
    for (size_t i = paths.size(); i-- > 0 && !stepped;) {
      for (size_t other = 0; other < paths.size() && !stepped; ++other) {
        stepped = other != i && paths[i].size() > 1 &&
                  std::ranges::count(paths[i], paths[other].back()) > 0;
      }
      if (stepped) paths[i].pop_back();
    }
  }
  std::vector<std::string> mounts;
  for (const std::vector<std::string>& path : paths) mounts.push_back(path.back());
  return mounts;
}

}  // namespace boresight::recording
