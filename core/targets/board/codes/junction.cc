#include "core/targets/board/codes/junction.h"

#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight::board {
namespace {

// One of each pair of opposite offsets, in strips along the junction's edges.
std::vector<Vector2> StripOffsets(const PredictedJunction& predicted, double most_px) {
  std::vector<Vector2> offsets_px;
  for (const int axis : {0, 1}) {
    const Vector2 along = predicted.pixels_per_m.col(axis);
    const Vector2 across = predicted.pixels_per_m.col(1 - axis);
    const double length_px = std::min(predicted.reach_m * along.norm(), most_px);
    const double width_px =
        std::min(predicted.clear_m * across.norm(), std::max(2.5, length_px / 5));
    const int steps = std::clamp(static_cast<int>(length_px), 3, 14);
    for (int step = 1; step <= steps; ++step) {
      for (int aside = -2; aside <= 2; ++aside) {
        offsets_px.emplace_back(length_px * step / steps * along.normalized() +
                                width_px * aside / 2.5 * across.normalized());
      }
    }
  }
  return offsets_px;
}

// How much darker the lighter of the black quadrants is than the darker of the white ones.
double QuadrantContrast(const GreyImage& image, const PredictedJunction& predicted,
                        const Vector2& pixel) {
  const auto level = [&](double x, double y) {
    const double flip = predicted.black_at_upper_right ? 1 : -1;
    return image.At(pixel +
                    predicted.pixels_per_m * (0.6 * predicted.clear_m * Vector2(flip * x, y)));
  };
  return std::min(level(1, -1), level(-1, 1)) - std::max(level(1, 1), level(-1, -1));
}

}  // namespace

[[gnu::flatten]] std::optional<Vector2> LocateJunction(const GreyImage& image,
                                                       const PredictedJunction& predicted) {
  constexpr double kLeastContrast = 6;
  constexpr double kMostAsymmetry = 0.12;  // The RMS difference, over the range of brightness.
  const double room_px = image.Inside(predicted.pixel) - 3;
  if (!(room_px > 3)) return std::nullopt;
  const std::vector<Vector2> offsets_px = StripOffsets(predicted, std::min(room_px, 30.0));
  const auto gradient = [&](const Vector2& at) {
    return Vector2(image.At(at + Vector2(0.5, 0)) - image.At(at - Vector2(0.5, 0)),
                   image.At(at + Vector2(0, 0.5)) - image.At(at - Vector2(0, 0.5)));
  };
  Vector2 pixel = predicted.pixel;
  double asymmetry = 0;
  for (int iteration = 0; iteration < 12; ++iteration) {
    Matrix2 normal = 1e-3 * Matrix2::Identity();
    Vector2 sums = Vector2::Zero();
    double squares = 0;
    double least = 255;
    double most = 0;
    for (const Vector2& offset : offsets_px) {
      const double level = image.At(pixel + offset);
      const double difference = level - image.At(pixel - offset);
      const Vector2 row = gradient(pixel + offset) - gradient(pixel - offset);
      normal += row * row.transpose();
      sums += difference * row;
      squares += Square(difference);
      least = std::min(least, level);
      most = std::max(most, level);
    }
    asymmetry = std::sqrt(squares / static_cast<double>(offsets_px.size())) / (most - least);
    const Vector2 step = normal.inverse() * sums;
    pixel -= step;
    if (step.norm() < 0.005) break;
  }
  const double moved_m = (predicted.pixels_per_m.inverse() * (pixel - predicted.pixel)).norm();
  if (!(moved_m < 0.6 * predicted.reach_m && asymmetry < kMostAsymmetry) ||
      QuadrantContrast(image, predicted, pixel) < kLeastContrast)
    return std::nullopt;
  return pixel;
}

}  // namespace boresight::board
