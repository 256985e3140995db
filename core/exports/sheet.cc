#include "core/exports/sheet.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/exports/spelling.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

constexpr const char* kBodyFrame = "base_link";

template <typename Predicate>
std::vector<Link> Those(std::vector<Link> links, const Predicate& wanted) {
  std::erase_if(links, [&](const Link& link) { return !wanted(link); });
  return links;
}

}  // namespace

Sheet::Sheet(const Calibration& calibration, Frame frame)
    : calibration_(calibration),
      in_body_frame_(frame == Frame::kBody),
      parent_(kBodyFrame),
      notes_(calibration.cautions) {
  if (in_body_frame_ && !calibration.body) {
    throw InputError(
        fmt::format("Version {} has no body frame. Calibrate with a body_board at each side of the "
                    "vehicle, or export in the reference frame.",
                    calibration.version));
  }
  std::vector<std::string> names;
  if (in_body_frame_) names.emplace_back(kBodyFrame);  // First, so that it keeps its name.
  const size_t first = names.size();
  for (const Sensor& sensor : calibration.sensors) names.push_back(sensor.name);
  const std::vector<std::string> frames = FrameNames(names);
  const std::vector<std::string> keys = KeyNames(frames);
  const Pose parent_from_reference =
      in_body_frame_ ? calibration.body->reference_from_body.inverse() : Pose::Identity();

  for (size_t i = first; i < names.size(); ++i) {
    const Sensor& sensor = calibration.sensors[i - first];
    Link& link = links_.emplace_back(Link{frames[i], keys[i],
                                          parent_from_reference * sensor.reference_from_sensor,
                                          std::nullopt, sensor.range_offset_m});
    if (sensor.intrinsics) link.lens = Camera(*sensor.intrinsics).intrinsics();
    if (!in_body_frame_ && sensor.name == calibration.reference) parent_ = link.frame;
    if (link.frame != sensor.name) {
      Note(fmt::format("Sensor '{}' is called '{}' here, because its name is {}.", sensor.name,
                       link.frame,
                       sensor.name == kBodyFrame ? "that of the body frame"
                                                 : "not safe as the name of a frame"));
    }
    if (sensor.range_offset_m) {
      Note(
          fmt::format("'{}' has a range offset of {:+.4f} m, which no reader of this format "
                      "applies. Its pose holds once that is subtracted from every range.",
                      link.frame, *sensor.range_offset_m));
    }
  }
  NoteBody();
}

void Sheet::NoteBody() {
  if (!calibration_.body) return;
  if (!in_body_frame_) {
    Note("The body frame is left out. To have the sensors hang from it, export in that frame.");
  } else if (!calibration_.body->at_rear_axle) {
    Note(
        "'base_link' is on the ground under the centre of the footprint, not under the rear axle, "
        "where Autoware and nuScenes have it. A job's body.rear_overhang_m puts it there.");
  }
}

std::vector<Link> Sheet::Cameras() const {
  return Those(links_, [](const Link& link) { return link.lens.has_value(); });
}

std::vector<Link> Sheet::RangeSensors() const {
  return Those(links_, [](const Link& link) { return !link.lens; });
}

std::vector<Link> Sheet::Children() const {
  std::vector<Link> children =
      Those(links_, [&](const Link& link) { return link.frame != parent_; });
  if (children.empty()) {
    throw InputError(fmt::format(
        "Version {} has no sensor but its reference, so there is no pose to write. Export it in "
        "the body frame.",
        calibration_.version));
  }
  return children;
}

void Sheet::NoteNoIntrinsics() {
  if (Cameras().empty()) return;
  Note(
      fmt::format("The intrinsics of {} are left out. The poses hold only with those of this "
                  "version, which the opencv format has.",
                  FramesOf(Cameras())));
}

Vector3 Sheet::Rpy(const std::string& frame, const Matrix3& rotation) {
  Vector3 rpy = RpyFromRotation(rotation);
  // Near gimbal lock the yaw is mostly rounding error, so solve for the roll given that yaw.
  const Matrix3 rest =
      PoseFromXyzRpy(Vector3::Zero(), {0, rpy.y(), rpy.z()}).linear().transpose() * rotation;
  rpy.x() = std::atan2(rest(2, 1), rest(1, 1));
  if (std::abs(rpy.y()) > Radians(85)) {
    Note(
        fmt::format("'{}' is pitched by about a quarter turn, where roll and yaw are one axis. "
                    "They are right together: do not round, edit or compare either alone.",
                    frame));
  }
  return rpy;
}

std::string Sheet::Comment(std::string_view prefix, const std::string& how_to_read) const {
  std::string text = Wrapped(prefix, fmt::format("Vehicle '{}', version {}, from Boresight.",
                                                 calibration_.vehicle, calibration_.version)) +
                     Wrapped(prefix, how_to_read);
  for (const std::string& note : notes_) text += Wrapped(prefix, "Note: " + note);
  return text;
}

std::string FramesOf(const std::vector<Link>& links) {
  std::vector<std::string> frames;
  for (const Link& link : links) frames.push_back(link.frame);
  return fmt::format("'{}'", fmt::join(frames, "', '"));
}

}  // namespace boresight::exports
