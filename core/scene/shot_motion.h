#pragma once

#include <optional>

#include "core/scene/mixture_fit.h"

namespace boresight {

// On a vehicle that moves, a shot's sensors were not in the same place at the same time, and a
// sweep is sheared as well. So each shot has nuisance values of its own about the mounting: a
// shift, a turn, and a shift for each radian of the sweep. Frames from the road often have some of
// this although the job does not say `moving`, so a few shots are enough to have it estimated.
class ShotMotion {
 public:
  ShotMotion(bool moving, int shots, FitValues& values);

  bool IsModelled() const { return first_value_.has_value(); }
  Pose PoseIn(int shot, const MixtureFit& fit) const;
  // For the last candidate, which was linearised at that pose.
  void AddTerms(int shot, double sweep_rad, const MixtureFit& fit, Correspondences& found) const;
  // Sets each prior to the scatter that the shots show (MacKay 1992). Every value must be free.
  void EstimateScatter(const Correspondences& found, const MixtureFit& fit,
                       FitValues& values) const;

 private:
  Vector6 Of(int shot, const MixtureFit& fit) const;

  int shots_;
  std::optional<int> first_value_;
};

}  // namespace boresight
