#pragma once

#include <map>
#include <vector>

#include "core/solve/evidence.h"
#include "core/solve/range_summary.h"
#include "core/solve/rig.h"

namespace boresight {

struct Placement {
  int target = 0;  // Its index in the rig.
  int shot = 0;
  Pose reference_from_target = Pose::Identity();
  std::optional<int> parent_sensor = {};  // The sensor whose frame it shares, if any.
};

// The unknowns of a job.
struct Parameters {
  std::vector<Pose> reference_from_sensor;
  std::vector<Placement> placements;
  // The ways in which sensors and targets depart from what the job states; all zero if they do not.
  Eigen::VectorXd departures;
  // For each sensor, the RMS of its observations' angle noise. It widens the prior on its growth.
  std::vector<double> angle_noises;
  // For each camera whose intrinsics are estimated, the first of its kLensTerms departures.
  std::map<int, int> lenses = {};
  // For each range sensor that sees a board's outline, the departure that is its beam's radius
  // where it leaves the sensor. It makes outlines seem larger by the same length at any range.
  std::map<int, int> apertures = {};

  // A range sensor's offset in metres, or the relative error of a camera's focal length.
  static int Bias(int sensor) { return 2 * sensor; }
  // How far outlines seem to lie outside the target, in the sensor's unit of angle.
  static int Growth(int sensor) { return 2 * sensor + 1; }
  // What an edge's rays_per_focal are multiplied by.
  int EdgeBias(int sensor) const {
    return apertures.contains(sensor) ? apertures.at(sensor) : Bias(sensor);
  }
  // The first of three: the relative error of the target's size along each of its axes.
  int Stretch(int target) const {
    return 2 * static_cast<int>(reference_from_sensor.size()) + 3 * target;
  }

  Vector3 FittedSize(int target, const Vector3& stated_m) const {
    return stated_m.cwiseProduct(Vector3::Ones() + departures.segment<3>(Stretch(target)));
  }
};

// A hypothesis, tied to a placement and weighted.
struct Observation {
  int sensor = 0;
  int placement = 0;
  Evidence evidence;
  RangeSummary ranges;
  // The error that each edge and point has beyond its own scatter, in the sensor's unit of angle.
  double angle_noise = 0;
  double weight = 1;  // Of its squared residuals.
};

inline View ViewOf(const Parameters& model, const Observation& observation) {
  const Placement& placement = model.placements[observation.placement];
  return {placement.shot, observation.sensor, placement.target};
}

}  // namespace boresight
