#include "core/features/edge_map.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/features/colour_sampler.h"
#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

constexpr int kDirections = 16;
// The gradient, in grey levels per pixel, at which the response starts to saturate. Stronger edges
// score little more, so that faint edges count beside them.
constexpr float kFaintGradient = 1.2F;

// Maps the view's pixels to the image's, one row at a time. The mapping is smooth, so it is
// evaluated on a coarse grid and interpolated.
class RowProjector {
 public:
  RowProjector(const Camera& camera, const EdgeMap& map, int half_px)
      : camera_(camera), map_(map), half_px_(half_px) {}

  // Rows must be requested in order, from 0. A pixel is NaN where the camera cannot project it.
  const std::vector<Vector2>& Row(int y) {
    if (y % kGridPx == 0) {
      above_ = y == 0 ? GridRow(0) : std::move(below_);
      below_ = GridRow(y + kGridPx);
    }
    const double down = static_cast<double>(y % kGridPx) / kGridPx;
    row_.clear();
    for (size_t i = 0; i + 1 < above_.size(); ++i) {
      const Vector2 left = above_[i] + down * (below_[i] - above_[i]);
      const Vector2 step =
          (above_[i + 1] + down * (below_[i + 1] - above_[i + 1]) - left) / kGridPx;
      for (int k = 0; k < kGridPx; ++k) row_.emplace_back(left + k * step);
    }
    return row_;
  }

 private:
  static constexpr int kGridPx = 8;

  std::vector<Vector2> GridRow(int y) const {
    std::vector<Vector2> pixels;
    for (int x = 0; x <= 2 * half_px_ + kGridPx; x += kGridPx) {
      pixels.push_back(camera_.Project(map_.Unproject(Vector2(x - half_px_, y - half_px_)))
                           .value_or(Vector2::Constant(NAN)));
    }
    return pixels;
  }

  const Camera& camera_;
  const EdgeMap& map_;
  int half_px_;
  std::vector<Vector2> above_;
  std::vector<Vector2> below_;
  std::vector<Vector2> row_;
};

using Colour = ColourSampler::Colour;

// Resamples the image into the view. It averages over each view pixel's footprint, so that fine
// texture fades instead of aliasing. Pixels outside the image are NaN.
BORESIGHT_WIDE_LOOPS std::vector<Colour> Resample(const Image& image, const Camera& camera,
                                                  const EdgeMap& map, int half_px) {
  const int side = 2 * half_px + 1;
  const auto centre = camera.Project(map.Unproject({0, 0}));
  const auto beside = camera.Project(map.Unproject({1, 0}));
  const double footprint_px = centre && beside ? (*beside - *centre).norm() : 1;
  // A bilinear sample already averages two pixels each way.
  const int across = std::clamp(static_cast<int>(std::ceil(footprint_px / 2.4)), 1, 4);
  const double step_px = footprint_px / across;
  const double margin_px = footprint_px / 2 + 0.01;
  const Vector2 last_px(image.width - 1 - margin_px, image.height - 1 - margin_px);
  const ColourSampler sample(image);
  const ColourSampler::Place right({step_px, 0});
  const ColourSampler::Place down({0, step_px});
  RowProjector projector(camera, map, half_px);
  std::vector<Colour> view(static_cast<size_t>(side) * side, Colour{} + NAN);
  for (int y = 0; y < side; ++y) {
    const std::vector<Vector2>& pixels = projector.Row(y);
    for (int x = 0; x < side; ++x) {
      const Vector2& pixel = pixels[x];
      if (!(pixel.x() >= margin_px && pixel.y() >= margin_px && pixel.x() <= last_px.x() &&
            pixel.y() <= last_px.y()))
        continue;
      ColourSampler::Place first(pixel.array() + (step_px - footprint_px) / 2);
      Colour sum = {};
      for (int j = 0; j < across; ++j, first += down) {
        ColourSampler::Place place = first;
        for (int i = 0; i < across; ++i, place += right) sum += sample(place);
      }
      view[y * side + x] = sum * (1.0F / static_cast<float>(across * across));
    }
  }
  return view;
}

// The structure tensor J, averaged over the colour channels, as (Jxx + Jyy, Jxx - Jyy, 2 Jxy). The
// last two form a vector at twice the gradient's angle, which smoothing cancels in texture and
// keeps along an edge.
std::array<cv::Mat_<float>, 3> StructureTensor(const std::vector<Colour>& view, int side) {
  std::array<cv::Mat_<float>, 3> tensor;
  for (cv::Mat_<float>& part : tensor) part = cv::Mat_<float>::zeros(side, side);
  const auto mean = [](const Colour& c) { return (c[0] + c[1] + c[2]) * (1.0F / 3); };
  for (int y = 1; y + 1 < side; ++y) {
    for (int x = 1; x + 1 < side; ++x) {
      // Sobel's operator.
      const Colour* at = &view[y * side + x];
      const Colour falling = at[side + 1] - at[-side - 1];
      const Colour rising = at[1 - side] - at[side - 1];
      const Colour gx = (falling + rising + 2 * (at[1] - at[-1])) * 0.125F;
      const Colour gy = (falling - rising + 2 * (at[side] - at[-side])) * 0.125F;
      const float xx = mean(gx * gx);
      const float yy = mean(gy * gy);
      if (std::isnan(xx + yy)) continue;
      tensor[0](y, x) = xx + yy;
      tensor[1](y, x) = xx - yy;
      tensor[2](y, x) = 2 * mean(gx * gy);
    }
  }
  for (cv::Mat_<float>& part : tensor) cv::GaussianBlur(part, part, {3, 3}, 0);
  return tensor;
}

}  // namespace

EdgeMap::EdgeMap(const Image& image, const Camera& camera, const Vector3& axis, double focal_px,
                 int half_px)
    : camera_from_view_(RotationWithZ(axis)), focal_px_(focal_px), half_px_(half_px) {
  const int side = 2 * half_px + 1;
  auto tensor = StructureTensor(Resample(image, camera, *this, half_px), side);
  const int count = side * side;
  const float* traces = tensor[0][0];
  float* cosines = tensor[1][0];
  float* sines = tensor[2][0];
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const float share = 1 / (traces[i] + kFaintGradient * kFaintGradient);
    cosines[i] *= share;
    sines[i] *= share;
  }
  // Perpendicular directions have agreements of opposite sign, so one pass fills both responses.
  responses_.resize(kDirections);
  for (Scores& response : responses_) response.resize(side, side);
  for (int direction = 0; direction < kDirections / 2; ++direction) {
    const double twice_rad = Radians(360) * direction / kDirections;
    const auto cosine = static_cast<float>(std::cos(twice_rad));
    const auto sine = static_cast<float>(std::sin(twice_rad));
    uint16_t* along = responses_[direction].data();
    uint16_t* across = responses_[direction + kDirections / 2].data();
#pragma omp simd
    for (int i = 0; i < count; ++i) {
      const float agreement = cosine * cosines[i] + sine * sines[i];
      const float squared = agreement * agreement;
      const auto score = static_cast<int16_t>(255 * std::copysign(squared, agreement) * squared);
      along[i] = static_cast<uint16_t>(score < 0 ? -score : 0);
      across[i] = static_cast<uint16_t>(score > 0 ? score : 0);
    }
  }
}

Vector2 EdgeMap::Project(const Vector3& point) const {
  return focal_px_ * (camera_from_view_.transpose() * point).hnormalized();
}

Vector3 EdgeMap::Unproject(const Vector2& pixel) const {
  return camera_from_view_ * (pixel / focal_px_).homogeneous().normalized();
}

EdgeMap::Scores EdgeMap::Match(const std::vector<Segment>& segments, int reach_px) const {
  constexpr double kSpacingPx = 6;
  constexpr int kMostSamples = 256;  // More could overflow the 16-bit sums.
  const int side = 2 * reach_px + 1;
  Scores scores = Scores::Zero(side, side);
  int samples = 0;
  for (const auto& [start, end] : segments) {
    const Vector2 span = end - start;
    const auto direction =
        std::lround(std::atan2(span.y(), span.x()) / Radians(180) * kDirections + kDirections);
    const int count = static_cast<int>(std::min(span.norm() / kSpacingPx, 16.0));
    for (int i = 0; i < count && samples < kMostSamples; ++i, ++samples) {
      const Eigen::Array2i corner =
          (start + span * (i + 0.5) / count).array().round().cast<int>() + half_px_ - reach_px;
      if (corner.minCoeff() < 0 || corner.maxCoeff() + side > 2 * half_px_ + 1) continue;
      const Scores& response = responses_[direction % kDirections];
      for (int y = 0; y < side; ++y) {
        // Eigen has no vector instructions for sixteen-bit integers.
        const uint16_t* from = &response.coeffRef(corner.x(), corner.y() + y);
        uint16_t* to = &scores(0, y);
#pragma omp simd
        for (int x = 0; x < side; ++x) to[x] += from[x];
      }
    }
  }
  const uint32_t reciprocal = (1 << 16) / std::max(samples, 1);
  return scores.unaryExpr(
      [=](uint16_t sum) { return static_cast<uint16_t>(sum * reciprocal >> 16); });
}

}  // namespace boresight
