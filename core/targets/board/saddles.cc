#include "core/targets/board/saddles.h"

#include <algorithm>
#include <cmath>
#include <opencv2/core.hpp>
#include <optional>

#include "core/geometry/statistics.h"

namespace boresight::board {
namespace {

constexpr int kHalfRing = 12;  // Samples in half a turn.
constexpr double kRingPx = 4;
constexpr double kLeastContrast = 10;
constexpr int kStep = 2;  // Of the differences, in pixels.
constexpr size_t kMostSaddles = 4000;

// The second differences xx, yy and xy.
std::array<float, 3> Curvature(const float* at, std::ptrdiff_t row) {
  const std::ptrdiff_t down = kStep * row;
  return {at[kStep] + at[-kStep] - 2 * at[0], at[down] + at[-down] - 2 * at[0],
          (at[down + kStep] + at[-down - kStep] - at[down - kStep] - at[kStep - down]) / 4};
}

// The subpixel position at which the gradient vanishes, by one Newton step.
Vector2 Centre(const cv::Mat& smooth, int x, int y) {
  const float* at = &smooth.at<float>(y, x);
  const auto row = static_cast<std::ptrdiff_t>(smooth.step1());
  const auto [xx, yy, xy] = Curvature(at, row);
  const Vector2 gradient(at[kStep] - at[-kStep], at[kStep * row] - at[-kStep * row]);
  const Vector2 step =
      (Matrix2() << xx, xy, xy, yy).finished().inverse() * gradient * (kStep / 2.0);
  return Vector2(x, y) - step.cwiseMax(-1.5).cwiseMin(1.5);
}

// A cheap version of ReadRing's test, on eight whole pixels.
bool Alternates(const cv::Mat& smooth, int x, int y) {
  std::array<float, 4> sums = {};
  float odd = 0;
  int i = 0;
  for (const auto& [right, down] :
       {std::pair(4, 0), std::pair(3, 3), std::pair(0, 4), std::pair(-3, 3)}) {
    const float one = smooth.at<float>(y + down, x + right);
    const float other = smooth.at<float>(y - down, x - right);
    sums[i++] = one + other;
    odd += std::abs(one - other);
  }
  const float even = std::abs(sums[0] - sums[2]) + std::abs(sums[1] - sums[3]);
  return even > kLeastContrast && even > 0.8F * odd;
}

// Samples a ring around `centre`. At a saddle its brightness repeats after half a turn, and crosses
// its middle level twice in each half. Those crossings give the arms.
std::optional<Saddle> ReadRing(const cv::Mat& smooth, const Vector2& centre) {
  const auto direction = [](double place) {
    const double angle = place * Radians(180) / kHalfRing;
    return Vector2(std::cos(angle), std::sin(angle));
  };
  static const auto ring = [&] {
    std::array<Vector2, kHalfRing> offsets;
    for (int i = 0; i < kHalfRing; ++i) offsets[i] = kRingPx * direction(i);
    return offsets;
  }();
  Eigen::Array<double, kHalfRing, 1> even;
  double odd = 0;
  for (int i = 0; i < kHalfRing; ++i) {
    const double one = Brightness(smooth, centre + ring[i]);
    const double other = Brightness(smooth, centre - ring[i]);
    even[i] = (one + other) / 2;
    odd += Square((one - other) / 2);
  }
  Saddle saddle{centre, {}, even.maxCoeff() - even.minCoeff()};
  even -= (even.maxCoeff() + even.minCoeff()) / 2;
  if (saddle.contrast < kLeastContrast || odd > 0.2 * even.square().sum()) return std::nullopt;

  std::vector<double> rising;
  std::vector<double> falling;
  for (int i = 0; i < kHalfRing; ++i) {
    const double next = even[(i + 1) % kHalfRing];
    if ((even[i] < 0) != (next < 0))
      (next < 0 ? falling : rising).push_back(i + even[i] / (even[i] - next));
  }
  if (rising.size() != 1) return std::nullopt;
  const Vector2 first = direction(rising[0]);
  const Vector2 second = direction(falling[0] + (falling[0] < rising[0] ? kHalfRing : 0));
  saddle.arms = {first, second, -first, -second};
  return saddle;
}

}  // namespace

double Brightness(const cv::Mat& smooth, const Vector2& pixel) {
  const double x = std::clamp(pixel.x(), 0.0, smooth.cols - 1.001);
  const double y = std::clamp(pixel.y(), 0.0, smooth.rows - 1.001);
  const float* at = &smooth.at<float>(static_cast<int>(y), static_cast<int>(x));
  const float* below = at + smooth.step1();
  const double right = x - std::floor(x);
  const double upper = at[0] + right * (at[1] - at[0]);
  return upper + (y - std::floor(y)) * (below[0] + right * (below[1] - below[0]) - upper);
}

std::vector<Saddle> FindSaddles(const cv::Mat& smooth) {
  constexpr int kMargin = 5;
  constexpr float kLeastResponse = 4;
  // Minus the Hessian's determinant, less a share of its trace so that lines and blobs give little.
  cv::Mat_<float> response = cv::Mat_<float>::zeros(smooth.size());
  const auto row = static_cast<std::ptrdiff_t>(smooth.step1());
  for (int y = kStep; y < smooth.rows - kStep; ++y) {
    const auto* from = smooth.ptr<float>(y);
    float* to = response[y];
#pragma omp simd
    for (int x = kStep; x < smooth.cols - kStep; ++x) {
      const auto [xx, yy, xy] = Curvature(from + x, row);
      to[x] = xy * xy - xx * yy - 0.1F * (xx + yy) * (xx + yy);
    }
  }
  const auto is_peak = [&](int x, int y) {
    for (int j = -2; j <= 2; ++j) {
      for (int i = -2; i <= 2; ++i) {
        const float other = response(y + j, x + i);
        if (other > response(y, x) || (other == response(y, x) && 5 * j + i < 0)) return false;
      }
    }
    return true;
  };
  std::vector<Saddle> saddles;
  for (int y = kMargin; y < smooth.rows - kMargin; ++y) {
    for (int x = kMargin; x < smooth.cols - kMargin; ++x) {
      if (response(y, x) < kLeastResponse || !is_peak(x, y) || !Alternates(smooth, x, y)) continue;
      if (const auto saddle = ReadRing(smooth, Centre(smooth, x, y))) saddles.push_back(*saddle);
    }
  }
  std::ranges::stable_sort(saddles, std::greater(), &Saddle::contrast);
  saddles.resize(std::min(saddles.size(), kMostSaddles));
  std::ranges::stable_sort(saddles, {}, [](const Saddle& saddle) { return saddle.pixel.y(); });
  return saddles;
}

}  // namespace boresight::board
