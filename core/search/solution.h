#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "core/search/scene_outcome.h"
#include "core/search/search.h"
#include "core/solve/estimator.h"
#include "core/solve/station_watch.h"

namespace boresight {

// What the data say against a stated lens.
struct LensObjection {
  Intrinsics stated;
  std::optional<Intrinsics> fitted = {};  // If the data can give one.
  // The most that believing the stated lens moves a sensor.
  double shift_m = 0;
  double shift_rad = 0;
  // What the data add to k1, if nothing else of the lens may change but its focal length.
  double k1 = 0;
  double k1_sigma = 0;
  // From views that cannot give a whole lens: the fy / fx, cx and cy that fit, and their sigmas.
  std::optional<std::pair<Vector3, Vector3>> matrix = {};
};

// What the targets alone say of the poses and the nuisance values, the stated lenses' terms among
// them: a Gaussian about the parameters, in the layout of Adjustment::information.
struct LensLikelihood {
  Parameters parameters;
  Eigen::MatrixXd information;
  Eigen::VectorXd gradient;  // Of half of chi-squared.
  // By camera: how many times further its shots disagree about its lens than they should.
  std::map<int, double> scatter = {};
};

// The error of a stated principal point, in focal lengths, as the data alone give it.
struct CentreError {
  Vector2 mean = Vector2::Zero();
  Matrix2 covariance = Matrix2::Identity();
  std::vector<Vector6> shifts = {};  // How far each sensor would move, if that were corrected.
};

// Everything that is known of a job once it is solved. The assessment and the pictures read it.
struct Solution : SearchResult {
  Problem problem = {};
  Estimate estimate = {};
  std::vector<int> unconverged_lenses = {};
  std::vector<int> saw_only_clutter = {};  // Sensors whose pose was discarded for that.
  SceneOutcome scene = {};
  std::map<int, LensObjection> lens_objections = {};  // By camera.
  std::optional<LensLikelihood> lens_likelihood = {};
  std::map<int, CentreError> centre_errors = {};  // Of the cameras whose lenses are stated.
  std::set<int> refocused = {};  // Cameras whose rejected focal length was replaced.
  StationWatch station = {};

  const Pose& PoseOf(int sensor) const { return estimate.parameters.reference_from_sensor[sensor]; }
};

// Adjusts all the sensors, targets and estimated lenses together.
Solution AdjustJointly(SearchResult found);

}  // namespace boresight
