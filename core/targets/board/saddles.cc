#include "core/targets/board/saddles.h"

#include <algorithm>
#include <cmath>
#include <opencv2/core.hpp>
#include <optional>
#include <string_view>

#include "core/geometry/statistics.h"
#include "core/geometry/wide_loops.h"

namespace boresight::board {
namespace {

constexpr int kHalfRing = 12;  // Samples in half a turn.
constexpr double kRingPx = 4;
constexpr int kLeastContrast = 10;
constexpr int kStep = 2;  // Of the differences, in pixels.
constexpr size_t kMostSaddles = 4000;

// The second differences xx, yy and xy.
Vector3 Curvature(const uint8_t* at, std::ptrdiff_t row) {
  const std::ptrdiff_t down = kStep * row;
  return {at[kStep] + at[-kStep] - 2.0 * at[0], at[down] + at[-down] - 2.0 * at[0],
          (at[down + kStep] + at[-down - kStep] - at[down - kStep] - at[kStep - down]) / 4.0};
}

// Minus the Hessian's determinant, less a share of its trace so that lines and blobs give little.
[[gnu::flatten]] double Response(const uint8_t* at, std::ptrdiff_t row) {
  const Vector3 c = Curvature(at, row);
  return c.z() * c.z() - c.x() * c.y() - 0.1 * Square(c.x() + c.y());
}

// Whether the response is strong, and the strongest within two pixels. The first of equals wins.
bool IsPeak(const uint8_t* at, std::ptrdiff_t row) {
  constexpr double kLeastResponse = 4;
  const double own = Response(at, row);
  if (own < kLeastResponse) return false;
  for (const int down : {0, -1, 1, -2, 2}) {
    for (const int right : {-1, 1, 0, -2, 2}) {
      const std::ptrdiff_t offset = down * row + right;
      const double other = Response(at + offset, row);
      if (other > own || (other == own && offset < 0)) return false;
    }
  }
  return true;
}

// From a pixel to where the gradient vanishes, by one Newton step.
Vector2 StepToCentre(const uint8_t* at, std::ptrdiff_t row) {
  const Vector3 c = Curvature(at, row);
  const Vector2 gradient(at[kStep] - at[-kStep], at[kStep * row] - at[-kStep * row]);
  const Vector2 step = Matrix2{{c.x(), c.z()}, {c.z(), c.y()}}.inverse() * gradient * (kStep / 2.0);
  return -step.cwiseMax(-1.5).cwiseMin(1.5);
}

// A cheap version of ReadRing's test, on eight whole pixels, for each pixel of a run. This is the
// only work that is done at every pixel, so it keeps to 16 bits, which vectorise well.
BORESIGHT_WIDE_LOOPS void MarkAlternating(const uint8_t* first, std::ptrdiff_t row,
                                          std::vector<uint8_t>& marks) {
  const auto apart = [](int16_t a, int16_t b) {
    return static_cast<int16_t>((a > b ? a : b) - (a > b ? b : a));
  };
  uint8_t* mark = marks.data();
  const int count = static_cast<int>(marks.size());
#pragma omp simd
  for (int x = 0; x < count; ++x) {
    const auto sum = [=](std::ptrdiff_t to) {
      return static_cast<int16_t>(first[x + to] + first[x - to]);
    };
    const auto gap = [=](std::ptrdiff_t to) { return apart(first[x + to], first[x - to]); };
    const auto even = static_cast<int16_t>(apart(sum(4), sum(4 * row)) +
                                           apart(sum(3 * row + 3), sum(3 * row - 3)));
    const auto odd =
        static_cast<int16_t>(gap(4) + gap(4 * row) + gap(3 * row + 3) + gap(3 * row - 3));
    const auto least = static_cast<int16_t>(4 * odd);
    mark[x] = static_cast<int16_t>(5 * even) > std::max<int16_t>(least, 5 * kLeastContrast) ? 1 : 0;
  }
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
  const auto column = static_cast<int>(x);
  const auto row = static_cast<int>(y);
  const auto* at = smooth.ptr<uint8_t>(row) + column;
  const uint8_t* below = at + smooth.step[0];
  const double right = x - column;
  const double upper = at[0] + right * (at[1] - at[0]);
  return upper + (y - row) * (below[0] + right * (below[1] - below[0]) - upper);
}

[[gnu::flatten]] std::vector<Saddle> FindSaddles(const cv::Mat& smooth) {
  constexpr int kMargin = 5;
  const auto row = static_cast<std::ptrdiff_t>(smooth.step1());
  std::vector<uint8_t> marks(std::max(smooth.cols - 2 * kMargin, 0));
  std::vector<Saddle> saddles;
  for (int y = kMargin; y < smooth.rows - kMargin && !marks.empty(); ++y) {
    const auto* first = smooth.ptr<uint8_t>(y, kMargin);
    MarkAlternating(first, row, marks);
    // A string's search skips the many zeros faster than a loop would.
    const std::string_view marked(reinterpret_cast<const char*>(marks.data()), marks.size());
    for (size_t x = marked.find(1); x != std::string_view::npos; x = marked.find(1, x + 1)) {
      if (!IsPeak(first + x, row)) continue;
      const Vector2 pixel(static_cast<double>(kMargin + x), y);
      if (const auto saddle = ReadRing(smooth, pixel + StepToCentre(first + x, row)))
        saddles.push_back(*saddle);
    }
  }
  std::ranges::stable_sort(saddles, std::greater(), &Saddle::contrast);
  saddles.resize(std::min(saddles.size(), kMostSaddles));
  std::ranges::stable_sort(saddles, {}, [](const Saddle& saddle) { return saddle.pixel.y(); });
  return saddles;
}

}  // namespace boresight::board
