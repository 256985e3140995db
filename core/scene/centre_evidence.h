#pragma once

#include "core/scene/mixture_fit.h"
#include "core/solve/scene_link.h"

namespace boresight {

// What a camera's edges say of an error in its stated principal point, in focal lengths. A turn of
// the camera makes up for one in the middle of the image, and less well towards the rim.
struct CentreEvidence {
  // A Gaussian likelihood in information form, with the pose and every other value free.
  Matrix2 information = Matrix2::Zero();
  Vector2 weighted_error = Vector2::Zero();
  // How the pair's link would change with the principal point.
  Eigen::Matrix<double, kLinkSize, 2> link_per_error = Eigen::Matrix<double, kLinkSize, 2>::Zero();
};

// A score test. The candidates have terms for two values beyond the fit's own, which are that
// error.
CentreEvidence TestCentre(const Correspondences& found, FitValues values, MixtureFit fit);

}  // namespace boresight
