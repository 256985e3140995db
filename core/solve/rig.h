#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"
#include "core/solve/evidence.h"

namespace boresight {

struct TargetModel {
  enum class Kind { kBox, kBoard, kField, kBeams };

  std::string name;
  // Along the axes of its frame. A board lies in z = 0, and its third length is its print's.
  Vector3 size_m;
  std::vector<Matrix3> symmetries;  // The turns that leave it the same; the identity among them.
  Kind kind = Kind::kBox;
  std::vector<Vector2> outline_m = {};  // A board's, if it is known.
  double square_m = 0;                  // A checkerboard's.
  bool outline_from_images = false;

  // Whether its size is a user's measurement, which the data may reject.
  bool Measured() const { return kind == Kind::kBox || kind == Kind::kBoard; }
  Vector3 Extent() const { return {size_m.x(), size_m.y(), kind == Kind::kBoard ? 0 : size_m.z()}; }
  double LeastSide() const { return size_m.head(kind == Kind::kBoard ? 2 : 3).minCoeff(); }
};

// What the solver knows of a job before any capture is read. Everything else refers to sensors
// and targets by their index here.
struct Rig {
  struct Sensor {
    std::string name;
    bool is_camera = false;
    // Rough mountings, each kind in a frame of its own: the job's, and the active calibration's.
    std::optional<Pose> nominal = {};
    std::optional<Pose> previous = {};
    // Only for a camera whose intrinsics are estimated: which of the lens's terms the data support.
    std::optional<std::array<bool, kLensTerms>> free_lens = {};
    bool is_scanner = false;
    double focal_px = 0;  // A camera's fx, as stated.
    // For a camera that was placed with no hints: where that puts other sensors, in its frame.
    std::map<int, Pose> guessed = {};
  };

  std::vector<Sensor> sensors;
  std::vector<TargetModel> targets;
  int reference = 0;
  // The error that each sensor may have, at 95% confidence.
  double tolerance_m = 0;
  double tolerance_rad = 0;
};

// How far off a nominal pose may be.
constexpr double kNominalSlackM = 0.2;
constexpr double kNominalSlackRad = Radians(5);

// Where sensor b should be from sensor a, by their nominals or else by the active calibration.
struct PosePrior {
  Pose a_from_b;
  bool from_nominals = false;
  // How far off it may be, when each nominal is within its own slack.
  double slack_m = 0;
  double slack_rad = 0;
};

std::optional<PosePrior> Expect(const Rig& rig, int a, int b);

// The same, unless one of them was placed with no hints: then where that has put them.
std::optional<PosePrior> ExpectOrGuess(const Rig& rig, int a, int b);

}  // namespace boresight
