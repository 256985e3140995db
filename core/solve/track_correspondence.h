#pragma once

#include <vector>

#include "core/solve/association.h"

namespace boresight {

// Two poses of a sensor that each come from one target agree only to within this angle.
constexpr double kRotationGateRad = Radians(12);

// A hypothesis of a sensor that is not yet placed, taken for one track of an object under one of
// the target's symmetries, and the sensor's pose that follows.
struct TrackCorrespondence {
  int object = 0;
  int track = 0;  // Among the object's alternatives.
  Track::Element element;
  Pose root_from_sensor;
  Vector3 target_in_root;
  Vector3 target_in_sensor;
  double cost = 0;
  double slack_rad = 0;     // Of its two hypotheses together.
  double disagreement = 0;  // The part of its cost that is for straying from the other ones.
};

// Whether `other` is an inlier of the pose that `anchor` gives.
bool Agree(const TrackCorrespondence& anchor, const TrackCorrespondence& other);

// Most correspondences are rotated far from an anchor. This rules those out by their quaternions,
// many at a time.
class RotationIndex {
 public:
  explicit RotationIndex(const std::vector<TrackCorrespondence>& correspondences);

  // The indices of all that may be within the gate, in order.
  std::vector<int> Near(const TrackCorrespondence& anchor) const;

 private:
  int count_;
  Eigen::MatrixX4f quaternions_;
  double most_slack_rad_ = 0;
};

}  // namespace boresight
