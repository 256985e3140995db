#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// How well a model predicts corners that it was not fitted to.
struct ModelScore {
  std::string model;       // As a job names it.
  double held_out_px = 0;  // The RMS length of the errors.
};

// How well an estimated lens is known, and where. Errors in pixels are those that remain after the
// best rotation of the camera, since the pose takes up the rest.
struct LensReport {
  // The residuals of the corners at about one distance from the principal point.
  struct Ring {
    double radius_px = 0;
    int corners = 0;
    double rms_px = 0;
    double mean_outward_px = 0;  // How far outside their predicted places they were seen.
  };
  static constexpr double kNoRay = -1;

  Eigen::MatrixXd covariance;  // Over fx, fy, cx, cy and each coefficient.
  // The image is divided into equal cells, which are listed row by row.
  int columns = 0;
  int rows = 0;
  std::vector<double> uncertainty_95_px = {};  // At each cell's middle, or kNoRay.
  std::vector<int> corners_seen = {};
  std::vector<Vector2> corners_px = {};
  // The polygon in which the lens may be used, the share of the image that it covers, and the most
  // uncertainty that it allows.
  std::vector<Vector2> valid_region_px = {};
  double valid_share = 0;
  double limit_px = 0;
  std::vector<Ring> rings = {};
  std::vector<ModelScore> model_scores = {};  // If models were compared.
  std::optional<double> board_warp_m = {};    // Of the least flat printed board.
};

}  // namespace boresight
