#pragma once

// What the fits of edges and of surfaces share.

#include <optional>
#include <vector>

#include "core/scene/centre_evidence.h"
#include "core/scene/fit_uncertainty.h"
#include "core/sensors/lidar_model.h"

namespace boresight {

// What the surroundings show of two sensors.
struct PairFit {
  SceneLink link;  // Its sensors and blocks are for the caller to fill in.
  double log_odds = 0;
  int shots = 0;
  int structures = 0;
  double rms_residual = 0;  // Pixels for edges, and metres for surfaces.
  // The part of the link's sigmas that no number of frames would average away.
  double floor_m = 0;
  double floor_rad = 0;
  // The way to another pose that fits about as well. The covariance reaches that far.
  std::optional<Vector6> rival = {};
  // What it measures of a's rays and of b's.
  std::array<LidarModel, 2> models = {};
  CentreEvidence centre = {};  // Of a, if it is a camera.
};

// Whether another optimum fits about as well as the best.
bool IsRival(double log_odds, double best_log_odds);

// `others` are where the fit ended from other starts, as far on as `best` was when it was chosen,
// with `best_log_odds`. The floors are sigmas, and the last two are of the shared values.
PairFit SummariseFit(const MixtureFit& best, const FitUncertainty& uncertainty,
                     double best_log_odds, const std::vector<MixtureFit>& others,
                     const LinkVector& floors);

// A residual's derivative by the pose, from that by the place of a point of b, in a's frame.
inline Vector6 PerPoseOfPoint(const Vector3& per_place, const Vector3& arm_m) {
  Vector6 row;
  row << per_place, arm_m.cross(per_place);
  return row;
}

// Makers calibrate each laser to about this.
constexpr double kRingElevationSigmaRad = Radians(0.04);
constexpr double kRingRangeSigmaM = 0.01;
// So wide that the adjustment's own priors decide.
constexpr double kLooseOffsetSigmaM = 0.08;

}  // namespace boresight
