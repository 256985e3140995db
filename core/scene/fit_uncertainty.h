#pragma once

#include "core/scene/mixture_fit.h"
#include "core/solve/scene_link.h"

namespace boresight {

struct FitUncertainty {
  LinkMatrix covariance;  // Of the pose and the shared values.
  double structures = 0;  // The weights of the features that matched, summed.
  double noise = 0;       // Their extra sigma, pooled over the kinds.
  double rms_residual = 0;
  int shots = 0;  // With a structure's worth of matches.
  // The least share of inliers among the features that fix any one direction of the pose.
  double weakest_inlier_share = 0;
};

// The curvature at the optimum claims too much, in three ways. Noisy normals seem to fix directions
// that are free; one region that matched by chance may alone fix another; and errors are shared
// more widely than the weights allow, which a jackknife over regions and shots shows.
FitUncertainty AssessFit(const Correspondences& found, const FitValues& values,
                         const MixtureFit& fit);

}  // namespace boresight
