#pragma once

#include <vector>

#include "core/geometry/projection.h"
#include "core/sensors/lens_terms.h"

// Fits a lens to one camera's views of known points, with no other sensor.
namespace boresight {

// Points of one rigid target, and their pixels in one image.
using PointView = std::vector<Correspondence>;

struct LensFit {
  Intrinsics lens;
  LensTerms free = {};                   // Besides the focal length.
  std::vector<Pose> camera_from_points;  // One for each view.
  double focal_sigma = 1;                // Relative.
};

// Levenberg-Marquardt over the lens and the poses, in pixels and under a Cauchy loss.
LensFit RefineLensFit(LensFit fit, const std::vector<PointView>& views);

// The same over the poses alone.
LensFit RefinePoses(LensFit fit, const std::vector<PointView>& views);

// The length of each point's error, view by view. It is huge for one that the lens cannot project.
std::vector<double> LensErrorsPx(const LensFit& fit, const std::vector<PointView>& views);

// The noise in each coordinate that such errors show, in spite of outliers.
double NoiseOfErrorsPx(const std::vector<double>& errors_px);

// Their chi-squared under the Cauchy loss.
double CostOfErrors(const std::vector<double>& errors_px, double noise_px);

}  // namespace boresight
