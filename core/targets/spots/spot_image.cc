#include "core/targets/spots/spot_image.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/geometry/statistics.h"

namespace boresight::spots {
namespace {

constexpr int kClipped = 253;
constexpr int kLampLevels = 40;  // Above the dark level, in the background.
constexpr double kLeastWidthPx = 0.5;
constexpr double kMostWidthPx = 15;
constexpr size_t kMostPeaks = 1000;

// The pixels that a spot reaches, and its profile along each axis.
struct Footprint {
  Footprint(const Spot& spot, double widths, const Eigen::ArrayXXf& image) {
    const double reach_px = widths * spot.width_px + 1;
    first = (spot.pixel.array() - reach_px).ceil().cast<int>().max(0);
    const Eigen::Array2i last = (spot.pixel.array() + reach_px)
                                    .floor()
                                    .cast<int>()
                                    .min(Eigen::Array2i(image.rows() - 1, image.cols() - 1));
    size = (last - first + 1).max(0);
    for (int axis = 0; axis < 2; ++axis) {
      offsets[axis] =
          Eigen::ArrayXd::LinSpaced(size[axis], first[axis], last[axis]) - spot.pixel[axis];
      profiles[axis] = (-0.5 * (offsets[axis] / spot.width_px).square()).exp();
    }
  }

  Eigen::Array2i first;
  Eigen::Array2i size;
  std::array<Eigen::ArrayXd, 2> offsets;
  std::array<Eigen::ArrayXd, 2> profiles;
};

Eigen::ArrayXXf Smoothed(Eigen::ArrayXXf image, double sigma_px) {
  cv::Mat view(static_cast<int>(image.cols()), static_cast<int>(image.rows()), CV_32F,
               image.data());
  cv::GaussianBlur(view, view, sigma_px > 1 ? cv::Size(7, 7) : cv::Size(5, 5), sigma_px);
  return image;
}

// Whether the light fades about as soon in every direction, as it does not in a row of spots.
bool IsRound(const Eigen::ArrayXXf& light, const Eigen::Array2i& top) {
  const auto is_lit = [&](const Eigen::Array2i& at) {
    return (at >= 0).all() && at.x() < light.rows() && at.y() < light.cols() &&
           light(at.x(), at.y()) > 0.8 * light(top.x(), top.y());
  };
  std::vector<double> widths_px;
  for (const Eigen::Array2i& way : {Eigen::Array2i(1, 0), {1, 1}, {0, 1}, {-1, 1}}) {
    int steps = 1;
    for (const int sign : {-1, 1}) {
      for (int i = 1; is_lit(top + sign * i * way); ++i) ++steps;
    }
    widths_px.push_back(steps * way.cast<double>().matrix().norm());
  }
  return std::ranges::max(widths_px) < 2 * std::ranges::min(widths_px) + 3;
}

// About 2000 evenly spaced pixels, for robust statistics.
std::vector<double> SomeOf(const auto& image) {
  std::vector<double> some;
  for (Eigen::Index i = 0; i < image.size(); i += image.size() / 2003 + 1) some.push_back(image(i));
  return some;
}

}  // namespace

Grey ToGrey(const Image& image) {
  // Infrared light may reach any of a colour camera's channels.
  Grey grey(image.width, image.height);
  for (Eigen::Index i = 0; i < grey.size(); ++i)
    grey(i) = std::max({image.rgb[3 * i], image.rgb[3 * i + 1], image.rgb[3 * i + 2]});
  return grey;
}

// Takes each pixel's darkest or second darkest value. The median would not do, because a beam may
// stay on one wall in most of the frames.
Grey Background(const std::vector<Grey>& frames) {
  Grey darkest = frames.front();
  Grey next = Grey::Constant(darkest.rows(), darkest.cols(), 255);
  for (size_t i = 1; i < frames.size(); ++i) {
    next = next.min(darkest.max(frames[i]));
    darkest = darkest.min(frames[i]);
  }
  return frames.size() > 4 ? next : darkest;
}

SpotImage::SpotImage(const Grey& frame, const Grey& background)
    : light_(frame.cast<float>() - background.cast<float>()), kinds_(frame.rows(), frame.cols()) {
  light_ -= static_cast<float>(Median(SomeOf(light_)));
  noise_ = std::max(RobustSigma(SomeOf(light_)), 1.0);
  const int lamp = static_cast<int>(Median(SomeOf(background))) + kLampLevels;
  for (Eigen::Index i = 0; i < frame.size(); ++i) {
    kinds_(i) = background(i) > lamp   ? Kind::kIgnored
                : frame(i) >= kClipped ? Kind::kClipped
                                       : Kind::kMeasured;
    if (kinds_(i) == Kind::kIgnored) light_(i) = 0;
  }
}

std::vector<Vector2> SpotImage::Peaks() const {
  // Graeter et al. 2016, section 2.4. Smoothing divides the noise by about four.
  const Eigen::ArrayXXf smooth = Smoothed(light_, 1.3);
  const auto least = static_cast<float>(1.7 * noise_);
  std::vector<Vector2> peaks;
  std::vector<Vector2> broad;
  // Bright spots that are close together merge into one maximum, but a difference of Gaussians
  // separates them.
  const Eigen::ArrayXXf humps = Smoothed(light_, 0.7) - smooth;
  for (int y = 3; y < smooth.cols() - 3; ++y) {
    for (int x = 3; x < smooth.rows() - 3 && peaks.size() + broad.size() < 4 * kMostPeaks; ++x) {
      if (smooth(x, y) < least) continue;
      const auto is_whole = [&] {
        return (kinds_.block<7, 7>(x - 3, y - 3) != Kind::kClipped).all();
      };
      if (humps(x, y) > least && humps(x, y) == humps.block<5, 5>(x - 2, y - 2).maxCoeff() &&
          is_whole()) {
        peaks.emplace_back(x, y);
      } else if (smooth(x, y) == smooth.block<7, 7>(x - 3, y - 3).maxCoeff() &&
                 (is_whole() || IsRound(smooth, {x, y}))) {
        broad.emplace_back(x, y);
      }
    }
  }
  // A clipped spot has a flat top with several maxima, so keep only one of them.
  for (const Vector2& pixel : broad) {
    if (std::ranges::none_of(peaks, [&](const Vector2& peak) { return (peak - pixel).norm() < 4; }))
      peaks.push_back(pixel);
  }
  if (peaks.size() > kMostPeaks) return {};  // The image is not dark.
  return peaks;
}

// Adds the spot's Gaussian, times `sign`, to the model image.
void SpotImage::Paint(const Spot& spot, float sign, Eigen::ArrayXXf& model) const {
  const Footprint print(spot, 4, light_);
  if (print.size.minCoeff() == 0) return;
  model.block(print.first.x(), print.first.y(), print.size.x(), print.size.y()) +=
      (sign * spot.height * print.profiles[0].matrix() * print.profiles[1].matrix().transpose())
          .array()
          .cast<float>();
}

// An initial spot. Its width comes from the distance at which the light halves, along whichever
// axis that is shorter.
Spot SpotImage::Seed(const Vector2& pixel, double room_px) const {
  const auto at = [&](int right, int down) {
    return light_(std::clamp<Eigen::Index>(std::lround(pixel.x()) + right, 0, light_.rows() - 1),
                  std::clamp<Eigen::Index>(std::lround(pixel.y()) + down, 0, light_.cols() - 1));
  };
  const double height = std::max<double>(std::max({at(0, 0), at(1, 0), at(0, 1)}), noise_);
  int half = 1;
  while (half < kMostWidthPx &&
         std::min(at(half, 0) + at(-half, 0), at(0, half) + at(0, -half)) > height)
    ++half;
  return {pixel, height, std::clamp(half / 1.3, 1.0, std::max(room_px / 2, 1.0))};
}

// One damped Gauss-Newton step in the position and the logarithms of the height and the width.
void SpotImage::Step(const Eigen::ArrayXXf& others, const Vector2& seed, Spot& spot) const {
  const Footprint print(spot, 3.2, light_);
  Eigen::Matrix4d normal = Square(noise_) * Eigen::Matrix4d::Identity();
  Eigen::Vector4d rhs = Eigen::Vector4d::Zero();
  rhs.head<2>() = Square(noise_) * (seed - spot.pixel);
  double squares = 0;
  double count = 0;
  for (int j = 0; j < print.size.y(); ++j) {
    for (int i = 0; i < print.size.x(); ++i) {
      const int x = print.first.x() + i;
      const int y = print.first.y() + j;
      const double own = spot.height * print.profiles[0][i] * print.profiles[1][j];
      const double residual = light_(x, y) - others(x, y) - own;
      if (kinds_(x, y) == Kind::kIgnored || (kinds_(x, y) == Kind::kClipped && residual < 0))
        continue;
      const Vector2 off = Vector2(print.offsets[0][i], print.offsets[1][j]) / Square(spot.width_px);
      const Eigen::Vector4d jacobian =
          own * Eigen::Vector4d(off.x(), off.y(), 1, off.squaredNorm() * Square(spot.width_px));
      normal += jacobian * jacobian.transpose();
      rhs += residual * jacobian;
      squares += Square(residual);
      ++count;
    }
  }
  const Eigen::Matrix4d inverse = normal.inverse();
  const Eigen::Vector4d step = inverse * rhs;
  spot.pixel += step.head<2>().cwiseMax(-1).cwiseMin(1);
  spot.height *= std::exp(std::clamp(step[2], -0.5, 0.5));
  spot.width_px = std::clamp(spot.width_px * std::exp(std::clamp(step[3], -0.2, 0.2)),
                             kLeastWidthPx, kMostWidthPx);
  const double variance =
      std::max((squares - step.dot(rhs)) / std::max(count - 4, 1.0), Square(noise_));
  spot.sigma_px = std::sqrt(variance * inverse.topLeftCorner<2, 2>().trace() / 2);
}

std::vector<Spot> SpotImage::Fit(const std::vector<Vector2>& seeds) const {
  constexpr int kMostSweeps = 25;
  Eigen::ArrayXXf model = Eigen::ArrayXXf::Zero(light_.rows(), light_.cols());
  std::vector<Spot> spots;
  for (const Vector2& seed : seeds) {
    double room_px = 1e3;
    for (const Vector2& other : seeds) {
      if (&other != &seed) room_px = std::min(room_px, (other - seed).norm());
    }
    Paint(spots.emplace_back(Seed(seed, room_px)), 1, model);
  }
  double moved = 1;
  for (int sweep = 0; sweep < kMostSweeps && moved > 0.02; ++sweep) {
    moved = 0;
    for (size_t i = 0; i < spots.size(); ++i) {
      const Spot before = spots[i];
      Paint(before, -1, model);
      Step(model, seeds[i], spots[i]);
      Paint(spots[i], 1, model);
      if (spots[i].height > 3 * noise_)
        moved = std::max({moved, (spots[i].pixel - before.pixel).norm(),
                          std::abs(spots[i].width_px - before.width_px)});
    }
  }
  // Drop faint and imprecise spots, and those one pixel wide, which are flickering hot pixels.
  std::erase_if(spots, [&](const Spot& spot) {
    return !(spot.height > 3 * noise_ && spot.sigma_px < 0.7 && spot.width_px > kLeastWidthPx);
  });
  return spots;
}

}  // namespace boresight::spots
