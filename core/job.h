#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/formats/source.h"
#include "core/geometry/pose.h"
#include "core/sensors/intrinsics.h"

namespace boresight {

enum class SensorKind { kLidar, kScanner, kCamera };

struct Sensor {
  std::string name;
  SensorKind kind = SensorKind::kLidar;
  // A camera has one of these two.
  std::optional<Intrinsics> intrinsics = {};
  std::optional<Source> intrinsics_file = {};
  // The least noise to assume. It is estimated from the data in any case.
  std::optional<double> range_noise_m = {};
  // The rough mounting, in a frame that the job's nominals share.
  std::optional<Pose> nominal = {};
  // The pose in the vehicle's active calibration, in that calibration's reference frame.
  std::optional<Pose> previous = {};
};

struct BoxTarget {
  std::string name;
  Vector3 size_m = Vector3::Zero();  // Three edges, in any order.
};

// Counter-clockwise from above.
enum class Side { kFront, kLeft, kRear, kRight };

// A flat board held upright and parallel to one side of the vehicle.
struct BodyBoard {
  std::string name;
  Side side = Side::kFront;
  double standoff_m = 0;  // From the body to the face of the board that is turned to it.
  std::optional<Vector2> size_m = {};
};

// What the user says about one target in one capture. An empty hint says that it is there.
struct Hint {
  std::optional<Eigen::AlignedBox3d> crop_m = {};
  std::vector<Vector2> corners_px = {};
};

struct Capture {
  // A cloud's frames, or one image. A camera may have none: its clicks are then measurements.
  std::vector<Source> sources = {};
  std::map<std::string, Hint> hints = {};  // By target name.
};

// The captures, by sensor name, of a scene in which nothing moves.
using Shot = std::map<std::string, Capture>;

struct Tolerance {
  double translation_m = 0.03;
  double rotation_rad = Radians(0.5);
};

struct Job {
  std::string reference;  // Empty for the first sensor.
  Tolerance tolerance;
  std::vector<Sensor> sensors;
  std::vector<BoxTarget> boxes;
  std::vector<BodyBoard> body_boards;  // None, or one at each side.
  // From the rear of the body to the rear axle. If given, the body frame is under that axle.
  std::optional<double> rear_overhang_m;
  std::vector<Shot> shots;
};

// Throws InputError for anything wrong that shows without loading a source.
void ValidateJob(const Job& job);

}  // namespace boresight
