#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/targets/board/codes/grey_image.h"

namespace boresight::board {

// A square's image. Its corners go clockwise from its top left.
struct Quad {
  std::array<Vector2, 4> corners;

  Vector2 Centre() const { return (corners[0] + corners[1] + corners[2] + corners[3]) / 4; }
  double ShortestSide() const;
  bool IsConvex() const;  // And clockwise.

  // To pixels from the unit square, whose x runs right and whose y runs down.
  Matrix3 Homography() const;
};

inline Vector2 Mapped(const Matrix3& homography, const Vector2& place) {
  return (homography * place.homogeneous()).hnormalized();
}

// Moves each side on to an edge within reach. Nothing if a side has none.
std::optional<Quad> SnapToEdges(const GreyImage& image, const Quad& quad, bool bright,
                                double reach_px);

// Every quadrilateral of at least about ten pixels that is darker than its surroundings or, if
// `bright`, brighter. With `touching`, also those whose corners touch other shapes.
std::vector<Quad> FindQuads(const GreyImage& image, bool bright, bool touching);

}  // namespace boresight::board
