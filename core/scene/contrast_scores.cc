#include "core/scene/contrast_scores.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <opencv2/imgproc.hpp>

#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

struct Slopes {
  cv::Mat_<int16_t> brightening;  // The luma's derivative along a row.
  // The largest size of any channel's derivative.
  cv::Mat_<int16_t> sideways;
  cv::Mat_<int16_t> upwards;
};

// By Sobel's operator, with the border reflected.
BORESIGHT_WIDE_LOOPS Slopes MeasureSlopes(const cv::Mat& ycc) {
  const auto zeros = [&] { return cv::Mat_<int16_t>(ycc.size(), 0); };
  Slopes slopes = {zeros(), zeros(), zeros()};
  cv::Mat padded;
  cv::copyMakeBorder(ycc, padded, 1, 1, 1, 1, cv::BORDER_REFLECT_101);
  std::array<cv::Mat, EdgeImage::kChannels> planes;
  cv::split(padded, planes.data());
  const int columns = ycc.cols;
  // The luma comes last, so that its derivative is the one that stays.
  for (int channel = EdgeImage::kChannels - 1; channel >= 0; --channel) {
    const int16_t gain = channel == 0 ? 1 : EdgeImage::kChromaGain;
    for (int row = 0; row < ycc.rows; ++row) {
      const uint8_t* above = planes[channel].ptr(row);
      const uint8_t* level = planes[channel].ptr(row + 1);
      const uint8_t* below = planes[channel].ptr(row + 2);
      int16_t* brightening = slopes.brightening[row];
      int16_t* sideways = slopes.sideways[row];
      int16_t* upwards = slopes.upwards[row];
#pragma omp simd
      for (int i = 0; i < columns; ++i) {
        const int falling = below[i + 2] - above[i];
        const int rising = above[i + 2] - below[i];
        const auto x =
            static_cast<int16_t>(gain * (falling + rising + 2 * (level[i + 2] - level[i])));
        const auto y =
            static_cast<int16_t>(gain * (falling - rising + 2 * (below[i + 1] - above[i + 1])));
        const auto x_size = static_cast<int16_t>(x < 0 ? -x : x);
        const auto y_size = static_cast<int16_t>(y < 0 ? -y : y);
        brightening[i] = x;
        sideways[i] = x_size > sideways[i] ? x_size : sideways[i];
        upwards[i] = y_size > upwards[i] ? y_size : upwards[i];
      }
    }
  }
  return slopes;
}

constexpr float kWholeShare = 1 << 14;  // Shares are in fixed point.

// Of the slopes that have the given sign.
BORESIGHT_WIDE_LOOPS void ShareOfContrast(const int16_t* slopes, float sign, const float* usual,
                                          int16_t* shares, size_t count) {
  constexpr float kFaintSlope = 8;
#pragma omp simd
  for (size_t i = 0; i < count; ++i) {
    const float signed_slope = sign * static_cast<float>(slopes[i]);
    const float slope = signed_slope > 0 ? signed_slope : 0;
    shares[i] = static_cast<int16_t>(kWholeShare * slope / (slope + 2 * usual[i] + kFaintSlope));
  }
}

BORESIGHT_WIDE_LOOPS void ScoreExcess(const int16_t* shares, const int16_t* means,
                                      const uint8_t* inside, int16_t* scores, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; ++i) {
    const float score =
        std::rint(static_cast<float>(shares[i] - means[i]) * (2 * kMostScore / kWholeShare));
    scores[i] = static_cast<int16_t>(inside[i] == 0 ? 0 : score < kMostScore ? score : kMostScore);
  }
}

}  // namespace

void ScoreContrast(const EdgeImage& image, int factor, const cv::Mat& map, const cv::Mat& scores) {
  const cv::Size kAround(15, 15);
  const cv::Mat whole = cv::Mat(image.ycc()).reshape(EdgeImage::kChannels, image.height());
  const cv::Size size = whole.size() / factor;
  cv::Mat small = whole;
  if (factor > 1) cv::resize(whole(cv::Rect({}, size * factor)), small, size, 0, 0, cv::INTER_AREA);
  cv::Mat unrolled;
  cv::remap(small, unrolled, map, {}, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
  cv::Mat inside;
  cv::inRange(map, cv::Scalar(1, 1), cv::Scalar(size.width - 2, size.height - 2), inside);
  const auto [brightening, sideways, upwards] = MeasureSlopes(unrolled);
  cv::Mat usual;
  cv::boxFilter(sideways + upwards, usual, CV_32F, kAround);
  cv::Mat_<int16_t> share(map.size());
  cv::Mat smooth;
  cv::Mat mean;
  for (int channel = 0; channel < kChannels; ++channel) {
    const cv::Mat& slope = channel == kSideways  ? sideways
                           : channel == kUpwards ? upwards
                                                 : brightening;
    ShareOfContrast(slope.ptr<int16_t>(), channel == kDarkening ? -1 : 1, usual.ptr<float>(),
                    share[0], share.total());
    cv::GaussianBlur(share, smooth, {3, 3}, 0);
    cv::blur(smooth, mean, kAround);
    cv::Mat score = scores.rowRange(channel * map.rows, (channel + 1) * map.rows);
    ScoreExcess(smooth.ptr<int16_t>(), mean.ptr<int16_t>(), inside.ptr(), score.ptr<int16_t>(),
                score.total());
  }
}

}  // namespace boresight
