#pragma once

#include "core/exports/exports.h"

namespace boresight::exports {

// A sensor, as the formats need it.
struct Link {
  std::string frame;  // Its name, made safe for a shell, XML, YAML, JSON and tf2.
  std::string key;    // The same for a file's name, or a key of OpenCV's.
  Pose parent_from_sensor;
  std::optional<Intrinsics> lens;
  std::optional<double> range_offset_m;
  const Sensor* sensor = nullptr;
  Pose frame_from_sensor = Pose::Identity();  // Always the identity with Places::kSensorFrames.

  Pose ParentFromFrame() const { return parent_from_sensor * frame_from_sensor.inverse(); }
};

// Which frames a format gives the poses of.
enum class Places {
  kSensorFrames,  // A camera's is optical, and a range sensor's is the one that its points are in.
  kAnyFrames,     // The same, unless the description has another.
  kMounts,        // A camera's has x forward, and a LiDAR's may be the foot of its housing.
};

// What every writer starts from: the sensors under one parent frame, and the notes so far.
class Sheet {
 public:
  // Throws InputError if the options need a body or a description that is not there.
  Sheet(const Calibration& calibration, std::string_view format, Places places, Options options);

  const Calibration& calibration() const { return calibration_; }
  std::string_view format() const { return format_; }
  const Options& options() const { return options_; }
  bool described_names() const { return options_.described_names; }
  // Whether the parent is a frame of the vehicle, and not the reference sensor's.
  bool in_body_frame() const { return options_.frame != Frame::kReference; }
  const std::string& parent() const { return parent_; }
  const std::vector<std::string>& notes() const { return notes_; }

  // Every sensor, the reference too.
  const std::vector<Link>& links() const { return links_; }
  std::vector<Link> Cameras() const;
  std::vector<Link> RangeSensors() const;

  // Every sensor that is not itself the parent. Throws InputError if there is none.
  std::vector<Link> Children() const;

  // Hangs the sensors from another frame of the vehicle.
  void Reparent(const std::string& parent, const Pose& new_from_old);

  void Note(std::string note) { notes_.push_back(std::move(note)); }

  // For a format that holds poses and nothing else.
  void NoteNoIntrinsics();

  // Roll, pitch and yaw that reproduce this rotation, even at gimbal lock.
  Vector3 Rpy(const std::string& frame, const Matrix3& rotation);

  // A title, how to read the file and the notes, in lines that start with `prefix`.
  std::string Comment(std::string_view prefix, const std::string& how_to_read) const;

 private:
  Pose BaseFromReference() const;
  NamedFrame FrameOf(const Sensor& sensor, Places places);
  void NoteBody();

  const Calibration& calibration_;
  std::string_view format_;
  Options options_;
  std::string parent_;
  std::vector<Link> links_;
  std::vector<std::string> notes_;
};

// Such as `'left', 'rear'`.
std::string FramesOf(const std::vector<Link>& links);

}  // namespace boresight::exports
