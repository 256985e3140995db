#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// What the solver knows of a job before any capture is read. Everything else refers to sensors
// and targets by their index here.
struct Rig {
  struct Sensor {
    std::string name;
    bool is_camera = false;
    // Rough mountings, each kind in a frame of its own: the job's, and the active calibration's.
    std::optional<Pose> nominal = {};
    std::optional<Pose> previous = {};
  };
  struct Target {
    std::string name;
    Vector3 size_m;                   // Along the axes of its frame.
    std::vector<Matrix3> symmetries;  // The turns that leave it the same; the identity among them.
  };

  std::vector<Sensor> sensors;
  std::vector<Target> targets;
  int reference = 0;
  // The error that each sensor may have, at 95% confidence.
  double tolerance_m = 0;
  double tolerance_rad = 0;
};

// How far off a nominal pose may be.
constexpr double kNominalSlackM = 0.2;
constexpr double kNominalSlackRad = Radians(5);

// Where sensor b should be from sensor a, by their nominals or else by the active calibration.
struct Expectation {
  Pose a_from_b;
  bool from_nominals = false;
  // How far off it may be, when each nominal is within its own slack.
  double slack_m = 0;
  double slack_rad = 0;
};

std::optional<Expectation> Expect(const Rig& rig, int a, int b);

}  // namespace boresight
