#include "client/exchange/placement.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/suggest.h"
#include "base/text.h"
#include "client/recording/mounts.h"

namespace boresight::exchange {
namespace {

using base::Quoted;
using recording::SaysOptical;

constexpr std::string_view kFoot = "_base_link";

std::string KindWord(v1::SensorKind kind) {
  return kind == v1::SENSOR_KIND_CAMERA    ? "camera"
         : kind == v1::SENSOR_KIND_SCANNER ? "scanner"
                                           : "lidar";
}

bool HasFrame(const Source& source, const std::string& frame) {
  // A sensor that is alone in its file has no link.
  return source.frames.Has(frame) ||
         (source.frames.links().empty() &&
          std::ranges::count(source.sensors, frame, &Statement::frame) > 0);
}

std::vector<std::string> FixedChildren(const Source& source, const std::string& frame) {
  std::vector<std::string> children;
  for (const auto& [child, link] : source.frames.links()) {
    if (link.parent == frame && link.moving_joint.empty()) children.push_back(child);
  }
  return children;
}

[[noreturn]] void RefuseFrame(const Statement& sensor, const Source& source) {
  const std::vector<std::string> names = source.frames.Names();
  const std::string& wanted = sensor.frame.empty() ? sensor.name : sensor.frame;
  if (names.empty()) Refuse(source.path, "it places no frames. Name a file that has the poses.");
  Refuse(source.path,
         fmt::format("{} Say where the sensor is with --sensor {}={}:FRAME.",
                     base::DescribeUnknown("frame", wanted, {names.begin(), names.end()}),
                     sensor.name, KindWord(sensor.kind)));
}

// By the vehicle's description, by the source's own list, or by the sensor's name.
void FindFrame(Statement& sensor, const v1::Description& description, Source& source) {
  const auto own = std::ranges::find(source.sensors, sensor.name, &Statement::name);
  const bool listed = own != source.sensors.end() && HasFrame(source, own->frame);
  const auto described = description.sensors().find(sensor.name);
  if (described != description.sensors().end() && !(listed && source.has_legend)) {
    sensor.frame = described->second.frame();
    if (HasFrame(source, sensor.frame)) return;
    sensor.frame = described->second.mount();
    if (HasFrame(source, sensor.frame)) return;
  }
  sensor.frame = listed ? own->frame : sensor.name;
  if (HasFrame(source, sensor.frame)) return;
  const std::vector<std::string_view> suffixes =
      sensor.kind == v1::SENSOR_KIND_CAMERA
          ? std::vector<std::string_view>{"_optical", "_optical_frame", "_optical_link",
                                          "/camera_optical_link"}
          : std::vector<std::string_view>{kFoot};
  std::vector<std::string> found;
  for (const std::string_view suffix : suffixes) {
    if (HasFrame(source, sensor.name + std::string(suffix)))
      found.push_back(sensor.name + std::string(suffix));
  }
  if (found.size() == 1) sensor.frame = found[0];
  // A LiDAR's link that has children may be its housing.
  const std::string link = sensor.name + "_link";
  if (found.empty() && HasFrame(source, link) &&
      (sensor.kind == v1::SENSOR_KIND_CAMERA || FixedChildren(source, link).empty()))
    sensor.frame = link;
}

// What a legend, the format or the description says of this very frame.
std::optional<Transform> KnownOffset(const Statement& sensor, const v1::Description& description,
                                     const Source& source) {
  if (sensor.frame_from_sensor) return sensor.frame_from_sensor;
  const auto own = std::ranges::find(source.sensors, sensor.frame, &Statement::frame);
  if (own != source.sensors.end() && own->frame_from_sensor) return own->frame_from_sensor;
  const auto described = description.sensors().find(sensor.name);
  if (described == description.sensors().end()) return std::nullopt;
  if (described->second.frame() == sensor.frame)
    return client::ToTransform(described->second.frame_from_sensor());
  if (described->second.mount() == sensor.frame)
    return client::ToTransform(described->second.mount_from_sensor());
  return std::nullopt;
}

PlacedSensor PlaceCamera(const Statement& camera, const std::optional<Transform>& offset,
                         const Stated& stated, const Source& source) {
  if (const auto optical = stated.optical.find(camera.name); optical != stated.optical.end())
    return {camera.name, camera.frame, optical->second ? Transform() : recording::kLinkFromOptical};
  if (offset) return {camera.name, camera.frame, *offset};
  if (SaysOptical(camera.frame) || source.format == "apollo") return {camera.name, camera.frame};
  std::vector<std::string> below = FixedChildren(source, camera.frame);
  std::erase_if(below, std::not_fn(SaysOptical));
  if (below.size() == 1) return {camera.name, below[0]};
  if (source.format == "autoware") return {camera.name, camera.frame, recording::kLinkFromOptical};
  Refuse(source.path,
         fmt::format("the frame {0} may have z along the view, or x. Give --optical {1} for z, or "
                     "--x-forward {1} for x forward and z up.",
                     Quoted(camera.frame), camera.name));
}

// A frame called NAME_base_link is the foot of a housing, and the points are in NAME.
PlacedSensor PlaceRangeSensor(const Statement& sensor, std::optional<Transform> offset,
                              const Stated& stated, Source& source) {
  const auto housing = stated.housings_m.find(sensor.name);
  const bool is_stated = housing != stated.housings_m.end();
  const bool is_foot = sensor.frame.ends_with(kFoot);
  std::string points = is_foot ? sensor.frame.substr(0, sensor.frame.size() - kFoot.size())
                               : sensor.frame + "_points";
  if (is_stated) {
    const auto link = source.frames.links().find(sensor.frame);
    const bool is_offset = link != source.frames.links().end() && link->second.is_offset == true;
    if (is_offset || (is_foot && source.frames.Has(points))) {
      Refuse(source.path, fmt::format("it says itself where the points of {} are in their housing. "
                                      "Correct that, and leave out --housing.",
                                      Quoted(sensor.name)));
    }
    offset = Transform{housing->second};
  } else if (is_foot && std::ranges::count(FixedChildren(source, sensor.frame), points) > 0) {
    return {sensor.name, points};
  } else if (is_foot && !offset) {
    Refuse(source.path,
           fmt::format("{0} is the foot of a housing, and nothing here says how far above it the "
                       "points are. Give the height in the sensor's xacro as --housing {1}=METRES, "
                       "or name the points' own frame with --sensor {1}={2}:FRAME.",
                       Quoted(sensor.frame), sensor.name, KindWord(sensor.kind)));
  } else if (!offset && source.format == "autoware" && source.joints.contains(sensor.frame)) {
    source.notes.push_back(
        fmt::format("The points of {} are taken to be in {} itself. If that is a housing, give "
                    "--housing {}=METRES.",
                    Quoted(sensor.name), Quoted(sensor.frame), sensor.name));
  }
  if (!offset || (!is_foot && *offset == Transform()) || source.frames.Has(points))
    return {sensor.name, sensor.frame, offset.value_or(Transform())};
  source.Add({sensor.frame, points, *offset, "", true}, source.path.string());
  return {sensor.name, points};
}

}  // namespace

void Stated::CheckNames(const std::vector<std::string_view>& names) const {
  const auto check = [&](const std::string& name) {
    if (std::ranges::count(names, name) == 0) Refuse(base::DescribeUnknown("sensor", name, names));
  };
  for (const Statement& sensor : sensors) check(sensor.name);
  for (const auto& [name, value] : optical) check(name);
  for (const auto& [name, value] : housings_m) check(name);
}

PlacedSensor Place(Statement sensor, const Stated& stated, const v1::Description& description,
                   Source& source) {
  const bool is_camera = sensor.kind == v1::SENSOR_KIND_CAMERA;
  if (is_camera ? stated.housings_m.contains(sensor.name) : stated.optical.contains(sensor.name)) {
    Refuse(fmt::format("{} is a {}, so {} not for it.", Quoted(sensor.name), KindWord(sensor.kind),
                       is_camera ? "--housing is" : "--optical and --x-forward are"));
  }
  if (sensor.frame.empty()) FindFrame(sensor, description, source);
  // A kit that lacks its xacro has only the foot.
  if (!is_camera && !HasFrame(source, sensor.frame) &&
      HasFrame(source, sensor.frame + std::string(kFoot))) {
    sensor.frame += kFoot;
    sensor.frame_from_sensor.reset();
  }
  if (!HasFrame(source, sensor.frame)) RefuseFrame(sensor, source);
  const auto own = std::ranges::find(source.sensors, sensor.frame, &Statement::frame);
  if (own != source.sensors.end() && (own->kind == v1::SENSOR_KIND_CAMERA) != is_camera) {
    Refuse(source.path, fmt::format("the frame {} is a {}'s, but {} is a {}. Name another frame.",
                                    Quoted(sensor.frame), KindWord(own->kind), Quoted(sensor.name),
                                    KindWord(sensor.kind)));
  }
  const std::optional<Transform> offset = KnownOffset(sensor, description, source);
  return is_camera ? PlaceCamera(sensor, offset, stated, source)
                   : PlaceRangeSensor(sensor, offset, stated, source);
}

void CheckFixed(const Source& source, const std::string& a, const std::string& b) {
  if (source.frames.RootOf(a) == source.frames.RootOf(b)) return;
  for (const auto& [from, other] : {std::pair(b, a), std::pair(a, b)}) {
    std::vector<const recording::Link*> downwards = source.frames.Chain(from);
    std::ranges::reverse(downwards);
    for (const recording::Link* link : downwards) {
      if (link->moving_joint.empty() || std::ranges::count(source.frames.Chain(other), link) > 0)
        continue;
      const auto joint = source.joints.find(link->child);
      if (joint == source.joints.end() || joint->second.known) {
        Refuse(
            source.path,
            fmt::format("the joint {} between {} and {} can move, and its position is not known. "
                        "Make it fixed in a copy of the file.",
                        Quoted(link->moving_joint), Quoted(a), Quoted(b)));
      }
      Refuse(
          fmt::format("{}: the origin of the joint {}, between {} and {}, depends on an expression "
                      "or a condition that only "
                      "xacro can evaluate. Write it in numbers, or expand the file with `xacro`.",
                      joint->second.where, Quoted(link->moving_joint), Quoted(a), Quoted(b)));
    }
  }
  Refuse(source.path, fmt::format("nothing joins the frames {} and {}. Add what is between them.",
                                  Quoted(a), Quoted(b)));
}

}  // namespace boresight::exchange
