#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/scene/edge_search.h"
#include "core/scene/pair_fit.h"
#include "core/scene/shot_motion.h"

namespace boresight {

// The nuisance values that every fit of edges has, in order.
enum EdgeValue {
  kFocalValue,
  kOffsetValue,
  kDivergenceValue,  // A silhouette seems wider by the beam's radius: this angle, and this length.
  kApertureValue,
  kSkylineValue,  // A weak echo at a rim is lost, so a skyline has a shift of its own.
  kToneValue,     // A tone curve moves a blurred edge towards its dark side.
  kBloomValue,    // So does a bright surface's echo.
  kRadialValue,   // Stated distortion is never quite right towards the rim.
  kEdgeValues,
};

constexpr double kFineReachRad = Radians(0.9);

// For each edge of each shot in turn.
std::vector<double> WeighEdges(const std::vector<EdgeShot>& shots);

// The residuals between the clouds' edges and the images', and the stages in which they are fitted.
class EdgeProblem {
 public:
  // An edge's place in its shot, for each feature.
  using Sources = std::vector<const EdgePoint*>;

  EdgeProblem(const std::vector<EdgeShot>& shots, const Camera& camera, bool moving);

  // From a start that is good to about half a degree, to where hypotheses can be compared.
  MixtureFit Approach(const Pose& start) const;

  // To the optimum that is nearest.
  MixtureFit Settle(MixtureFit fit) const;

  std::pair<FitUncertainty, CentreEvidence> Finish(MixtureFit& fit);

  Correspondences Match(MixtureFit& fit, double reach_rad, bool is_fine,
                        Sources* sources = nullptr) const;

 private:
  struct Projected {
    Vector2 pixel;
    Vector2 per_focal;
    Eigen::Matrix<double, 2, 3> per_ray;
    Matrix3 rotation;
    Vector3 arm_m;  // From the LiDAR, in the camera's axes.
    double range_m;
    double squared_radius;  // From the principal point, in focal lengths.
  };

  double LeastVariance() const;

  // A thing that seems to stand on the ground may be on feet or a plinth, and then all of its
  // crease is too low. One value serves for each range in each region.
  std::optional<int> LiftValue(const EdgePoint& edge);

  static FitValues MakeValues(const Camera& camera);

  std::optional<Projected> Project(const EdgePoint& edge, const Pose& pose) const;

  // The residual is the angle from the image's edge to the point, along the edge's normal.
  // False if the two cannot match.
  static bool AddCandidate(const EdgePoint& edge, const Projected& seen, const Edgel& edgel,
                           double reach_rad, const int* rings, Correspondences& found);

  // For TestCentre. The fit has no such values, and so ignores them.
  void AddCentreTerms(const Projected& seen, const Edgel& edgel, Correspondences& found) const;

  const std::vector<EdgeShot>& shots_;
  const Camera& camera_;
  FitValues values_;
  ShotMotion motion_;
  int coarse_values_;  // Those before the rings'.
  // For each edge of each shot in turn, and for each of its rings.
  std::vector<double> weights_;
  std::vector<std::optional<int>> lift_values_;
  std::vector<int> ring_values_;
};

}  // namespace boresight
