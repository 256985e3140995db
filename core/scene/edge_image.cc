#include "core/scene/edge_image.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr int kBorderPx = 5;
constexpr int kLongestReachPx = 60;

// One edge may show in several channels.
void DropWeakerTwins(std::vector<Edgel>& found) {
  constexpr double kSameEdgePx = 3;
  const auto strength = [](const Edgel& edgel) {
    return edgel.share * (edgel.channel == 0 ? 2 : 1);
  };
  std::ranges::sort(found, std::greater(), strength);
  auto end = found.begin();
  for (const Edgel& edgel : found) {
    if (std::none_of(found.begin(), end, [&](const Edgel& kept) {
          return kept.channel != edgel.channel && (kept.pixel - edgel.pixel).norm() < kSameEdgePx;
        }))
      *end++ = edgel;
  }
  found.erase(end, found.end());
}

}  // namespace

EdgeImage::EdgeImage(const Image& image, const Camera& camera) {
  constexpr double kMostPixelsPerRad = 1700;
  shrinkage_ =
      std::max(static_cast<int>(std::ceil(camera.PixelPerRay(Vector3::UnitZ()).row(0).norm() /
                                          kMostPixelsPerRad)),
               1);
  shrinkage_ = std::min({shrinkage_, image.width, image.height});
  width_ = image.width / shrinkage_;
  height_ = image.height / shrinkage_;
  ycc_.resize(size_t{kChannels} * width_ * height_);
  cv::Mat rgb = cv::Mat(image.rgb).reshape(3, image.height);
  if (shrinkage_ > 1) {
    cv::resize(cv::Mat(rgb, cv::Rect(0, 0, width_ * shrinkage_, height_ * shrinkage_)), rgb,
               {width_, height_}, 0, 0, cv::INTER_AREA);
  }
  cv::cvtColor(rgb, cv::Mat(height_, width_, CV_8UC3, ycc_.data()), cv::COLOR_RGB2YCrCb);
}

[[gnu::flatten]] bool EdgeImage::FindEdgels(const Vector2& pixel, double reach_px,
                                            std::vector<Edgel>& found) const {
  // In grey levels. Where there is no more contrast than this, the edge is likelier not to show.
  constexpr double kFaintContrast = 6;
  // Luma places an edge best. Short of this, two colours may be about equally bright.
  constexpr double kBoldContrast = 16;
  constexpr size_t kMostEdgels = 5;
  found.clear();
  const double corner_px = (shrinkage_ - 1) / 2.0;
  const Vector2 own = (pixel.array() - corner_px) / shrinkage_;
  if (!(own.minCoeff() > kBorderPx && own.x() < width_ - 1 - kBorderPx &&
        own.y() < height_ - 1 - kBorderPx))
    return false;
  const Eigen::Vector2i centre = (own.array() + 0.5).cast<int>();
  const int reach = std::clamp(static_cast<int>(reach_px / shrinkage_), 3, kLongestReachPx);
  for (const int axis : {0, 1}) Scan(centre, axis, reach, 0, found);
  if (std::ranges::all_of(found, [&](const Edgel& edgel) { return edgel.share < kBoldContrast; })) {
    for (int i = 0; i < 4; ++i) Scan(centre, i % 2, reach, 1 + i / 2, found);
    DropWeakerTwins(found);
  }
  double total = kFaintContrast;
  for (const Edgel& edgel : found) total += edgel.share;
  std::ranges::sort(found, std::greater(), &Edgel::share);
  found.resize(std::min(found.size(), kMostEdgels));
  for (Edgel& edgel : found) {
    Orient((edgel.pixel.array() + 0.5).cast<int>(), edgel);
    edgel.share /= total;
    edgel.pixel = edgel.pixel.array() * shrinkage_ + corner_px;
  }
  return true;
}

// Adds the peaks of the derivative along a row or a column, with their contrast as their share.
void EdgeImage::Scan(const Eigen::Vector2i& centre, int axis, int reach, int channel,
                     std::vector<Edgel>& found) const {
  constexpr int kGain = 12;  // Of the filters, for a sharp step.
  constexpr int kLeastSlope = 4 * kGain;
  const ptrdiff_t along = ptrdiff_t{kChannels} * (axis == 0 ? 1 : width_);
  const ptrdiff_t aside = ptrdiff_t{kChannels} * (axis == 0 ? width_ : 1);
  const int first = std::max(centre[axis] - reach, kBorderPx);
  const int last = std::min(centre[axis] + reach, (axis == 0 ? width_ : height_) - 1 - kBorderPx);
  const uint8_t* const origin = ycc_.data() + channel + centre[1 - axis] * aside;
  std::array<int, 2 * kLongestReachPx + 8> levels = {};
  for (int i = first - 3; i <= last + 3; ++i) {
    const uint8_t* at = origin + i * along;
    levels[i - first + 3] = at[-aside] + 2 * at[0] + at[aside];
  }
  const auto slope_at = [&](int i) {
    const int* at = &levels[i - first + 3];
    return at[2] + 2 * (at[1] - at[-1]) - at[-2];
  };
  for (int i = first; i <= last; ++i) {
    const int slope = slope_at(i);
    if (std::abs(slope) < kLeastSlope) continue;
    const int sign = slope > 0 ? 1 : -1;
    const int rise = sign * (slope - slope_at(i - 1));
    const int fall = sign * (slope - slope_at(i + 1));
    if (rise <= 0 || fall < 0) continue;
    // An edge that runs more along the scan than across it is left to the other scan.
    const auto sideways_at = [&](int k) {
      const uint8_t* at = origin + k * along;
      return at[2 * aside] + 2 * (at[aside] - at[-aside]) - at[-2 * aside];
    };
    const int sideways = sideways_at(i - 1) + 2 * sideways_at(i) + sideways_at(i + 1);
    if (std::abs(sideways) > std::abs(slope)) continue;
    Edgel edgel = {centre.cast<double>(), sign * Vector2::Unit(axis)};
    edgel.pixel[axis] = i + 0.5 * (rise - fall) / (rise + fall);
    edgel.share =
        std::sqrt(Square(slope) + Square(sideways)) / kGain * (channel == 0 ? 1 : kChromaGain);
    edgel.channel = channel;
    found.push_back(edgel);
  }
}

// The normal is the main axis of the structure tensor. The other axis tells how sure it is.
void EdgeImage::Orient(const Eigen::Vector2i& at, Edgel& edgel) const {
  constexpr double kLeastSigmaRad = Radians(2);
  constexpr double kIndependentGradients = 6;
  int xx = 0;
  int xy = 0;
  int yy = 0;
  const ptrdiff_t next = kChannels;
  const ptrdiff_t row = next * width_;
  for (int y = at.y() - 2; y <= at.y() + 2; ++y) {
    const uint8_t* p = ycc_.data() + y * row + (at.x() - 2) * next + edgel.channel;
    for (int x = 0; x < 5; ++x, p += next) {
      const int falling = p[row + next] - p[-row - next];
      const int rising = p[-row + next] - p[row - next];
      const int gx = falling + rising + 2 * (p[next] - p[-next]);
      const int gy = falling - rising + 2 * (p[row] - p[-row]);
      xx += gx * gx, xy += gx * gy, yy += gy * gy;
    }
  }
  const double mean = (xx + yy) / 2.0;
  const double spread = std::sqrt(Square((xx - yy) / 2.0) + Square(xy));
  const Vector2 axis = xx > yy ? Vector2(mean + spread - yy, xy) : Vector2(xy, mean + spread - xx);
  if (spread > 0) edgel.normal = (axis.dot(edgel.normal) > 0 ? 1 : -1) * axis.normalized();
  edgel.normal_sigma_rad = std::sqrt(Square(kLeastSigmaRad) +
                                     (mean - spread) / (mean + spread + 1) / kIndependentGradients);
}

}  // namespace boresight
