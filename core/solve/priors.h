#pragma once

#include <functional>
#include <vector>

#include "core/solve/adjustment.h"
#include "core/solve/rig.h"

namespace boresight {

// Small residuals prove little: a wrong size or focal length moves the pose and fits almost as
// well. So each stated value is freed, to see whether the data pull it further than it can
// honestly be wrong.

// How much too long or short a sound range sensor may read, as a standard deviation.
constexpr double kRangeOffsetSigmaM = 0.01;

// The stated values that the data reject.
struct Rejections {
  std::vector<int> biased_sensors;  // A range offset, or a wrong focal length.
  std::vector<int> misstated_targets;
};

// Priors so wide that the data alone decide.
Eigen::VectorXd WideSigmas(const Rig& rig, const Parameters& model);

// Priors for how wrong careful measurement and sound sensors can be; wide for what is rejected.
Eigen::VectorXd HonestSigmas(const Rig& rig, const Parameters& model, const Rejections& rejections);

// The same, but holding at zero a camera's growth, each sensor's bias unless it is rejected,
// and the terms of an estimated lens that the data do not support.
Eigen::VectorXd HeldSigmas(const Rig& rig, const Parameters& model, const Rejections& rejections);

// Whether going from one set of rejections to another moves a sensor by more than the tolerance.
using Matters = std::function<bool(const Rejections& from, const Rejections& to)>;

struct TestedValues {
  Rejections rejected;
  // Those, and any that the data lean against and that matter: a needless review costs less than a
  // wrong result that passes.
  Rejections suspected;
};

// Finds the fewest rejections that explain an adjustment made with WideSigmas.
TestedValues TestStatedValues(const Rig& rig, const Adjustment& wide, const Matters& matters);

// How closely the data and the other honest priors pin a target's scale, as a relative sigma.
double ScaleSigma(const Rig& rig, const Adjustment& wide, const Rejections& rejections, int target);

}  // namespace boresight
