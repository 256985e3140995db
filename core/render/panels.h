#pragma once

#include <string>
#include <vector>

#include "core/sensors/image.h"

namespace boresight {

struct Panel {
  std::string label;  // In ASCII.
  Image image;
};

// Joins images of one size, each under its label: side by side or, if they are very wide, stacked.
Image JoinPanels(const std::vector<Panel>& panels);

// Points on a page, with x up it and y to its left.
struct TwoClouds {
  std::vector<Vector2> blue;
  std::vector<Vector2> orange;
};

// Over a unit grid. The box's span in y fills the picture's width, which is always the same.
Image DrawTwoClouds(const TwoClouds& clouds, const Eigen::AlignedBox2d& shown);

// Of two images of one width.
Image OneAboveOther(Image upper, const Image& lower);

}  // namespace boresight
