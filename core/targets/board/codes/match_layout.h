#pragma once

#include <vector>

#include "core/targets/board/codes/markers.h"

namespace boresight::board {

// A point of a print in an image. Pixels hold whatever the lens is.
struct PrintPoint {
  Vector2 place_m;
  Vector2 pixel;
};

struct LayoutMatch {
  std::vector<std::vector<PrintPoint>> copies;  // The measured points of each copy in view.
  bool contradicted = false;  // Some of its markers show, among others that do not fit the layout.
  bool too_little = false;    // Some of its markers show, but too few points for a pose.
};

// Starts at a decoded marker, and predicts each further part of the pattern from the nearest ones
// found so far. So it follows any lens, and reads markers that are too blurred to stand out.
LayoutMatch MatchLayout(const GreyImage& image, const std::vector<SeenMarker>& decoded,
                        const CodeLayout& layout, const Print& print);

}  // namespace boresight::board
