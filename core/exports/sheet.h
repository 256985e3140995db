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
};

// What every writer starts from: the sensors under one parent frame, and the notes so far.
class Sheet {
 public:
  // Throws InputError for the frame of a body that was not measured.
  Sheet(const Calibration& calibration, Frame frame);

  const Calibration& calibration() const { return calibration_; }
  bool in_body_frame() const { return in_body_frame_; }
  const std::string& parent() const { return parent_; }
  const std::vector<std::string>& notes() const { return notes_; }

  // Every sensor, the reference too.
  const std::vector<Link>& links() const { return links_; }
  std::vector<Link> Cameras() const;
  std::vector<Link> RangeSensors() const;

  // Every sensor that is not itself the parent. Throws InputError if there is none.
  std::vector<Link> Children() const;

  void Note(std::string note) { notes_.push_back(std::move(note)); }

  // For a format that holds poses and nothing else.
  void NoteNoIntrinsics();

  // Roll, pitch and yaw that reproduce this rotation, even at gimbal lock.
  Vector3 Rpy(const std::string& frame, const Matrix3& rotation);

  // A title, how to read the file and the notes, in lines that start with `prefix`.
  std::string Comment(std::string_view prefix, const std::string& how_to_read) const;

 private:
  void NoteBody();

  const Calibration& calibration_;
  bool in_body_frame_;
  std::string parent_;
  std::vector<Link> links_;
  std::vector<std::string> notes_;
};

// Such as `'left', 'rear'`.
std::string FramesOf(const std::vector<Link>& links);

}  // namespace boresight::exports
