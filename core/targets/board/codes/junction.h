#pragma once

#include <optional>

#include "core/targets/board/codes/grey_image.h"

namespace boresight::board {

// A place where two black and two white areas meet, as a board's layout predicts it in an image.
struct PredictedJunction {
  Vector2 pixel;
  Matrix2 pixels_per_m;  // Along the board's x and y.
  double reach_m = 0;    // How far its edges may be followed.
  double clear_m = 0;    // How far from its edges nothing else is printed.
  bool black_at_upper_right = false;
};

// The pixel about which the image looks the same after half a turn. Blur, gamma and perspective all
// keep that symmetry. Nothing if the junction is hidden, or is not there.
std::optional<Vector2> LocateJunction(const GreyImage& image, const PredictedJunction& predicted);

}  // namespace boresight::board
