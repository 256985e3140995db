#pragma once

#include "core/scene/edge_image.h"

namespace cv {
class Mat;
}  // namespace cv

namespace boresight {

// Which contrast an edge should fall on.
enum Channel { kSideways, kBrightening, kDarkening, kUpwards, kChannels };

constexpr int kMostScore = 24;

// Each channel's contrast against that of its neighbourhood, so that foliage scores no more than a
// plain wall. Its mean is zero. `scores` has one channel's panorama below another.
// `map` has where each of a panorama's pixels is in the image, once that is shrunk by `factor`.
void ScoreContrast(const EdgeImage& image, int factor, const cv::Mat& map, const cv::Mat& scores);

}  // namespace boresight
