#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// A rig from above. Everything is in a level frame whose z is up; x is drawn pointing up the page.
struct Plan {
  struct Sensor {
    std::string name;
    Pose plan_from_sensor;
    double half_view_rad = 0;  // A camera's, about its z axis; zero for a LiDAR.
  };
  struct Target {
    std::string name;
    std::vector<Vector3> corners;
  };

  std::string title;
  std::vector<Sensor> sensors;
  std::vector<Target> targets;
  std::optional<Eigen::AlignedBox2d> body;
  std::vector<Vector3> surroundings;
};

// A self-contained SVG picture, in which names stay text.
std::string DrawPlan(const Plan& plan);

}  // namespace boresight
