#pragma once

#include <optional>
#include <vector>

#include "core/solve/evidence.h"
#include "core/solve/rig.h"

namespace boresight {

// A target where it stood in one shot, and who saw it there.
struct Track {
  struct Element {
    int hypothesis = 0;
    Matrix3 track_from_hypothesis = Matrix3::Identity();  // One of the target's symmetries.
  };
  int shot = 0;
  int target = 0;
  Pose root_from_target = Pose::Identity();
  std::vector<Element> seen;
  double cost = 0;  // Of its hypotheses together.
};

// Another pose for a sensor, which explains the hypotheses about as well as the one chosen.
struct Ambiguity {
  int sensor = 0;
  Vector6 difference;
};

struct Association {
  // First poses; none for a sensor that no chain of shared targets links to the root.
  std::vector<std::optional<Pose>> root_from_sensor;
  std::vector<Track> tracks;  // The targets that link them, each with several hypotheses.
  std::vector<Ambiguity> ambiguities;
  // Sensors placed by one target and no expected mounting, on trust that they see its near side.
  std::vector<int> side_assumed;
};

// How unlikely it is, on the scale of a chi-squared, that two sensors see a target from so far
// apart. Sensors on one vehicle tend to be near each other, and to see it from the same side. From
// about 60 degrees round the target, no pose is likelier than another.
double SidePenalty(double baseline_m, double range_m);

// Decides which hypotheses are of the same thing, and which way round, by growing a rig from the
// root sensor. A pose is chosen by how many targets agree on it, how well they fit, and the
// expected mounting; with none expected, sensors are taken to see a target from the same side.
Association Associate(const Rig& rig, const std::vector<Hypothesis>& hypotheses, int root);

}  // namespace boresight
