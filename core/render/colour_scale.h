#pragma once

// For this folder's source files only, since it includes OpenCV.

#include <opencv2/core.hpp>
#include <string>
#include <vector>

namespace boresight {

// The colours of an overlay's points, and the legend that explains them.
class ColourScale {
 public:
  // From red when near to blue when far, with equal steps for equal ratios.
  static ColourScale OfDistance(double near_m, double far_m);
  // From blue for 0, a weak return, to yellow for 1, a strong one.
  static ColourScale OfIntensity();

  cv::Vec3b ColourOf(float value) const;

  // In the bottom left corner, at a size that suits the picture. A tiny picture gets none.
  void DrawLegend(cv::Mat& pixels) const;

 private:
  cv::Vec3b ColourAt(float share) const;

  const std::vector<cv::Vec3b>* colours_ = nullptr;
  bool is_logarithmic_ = false;
  float first_ = 0;  // A value, or its logarithm.
  float span_ = 1;
  std::vector<std::string> labels_;  // At the start, the middle and the end.
};

}  // namespace boresight
