#pragma once

#include <array>
#include <vector>

#include "core/geometry/pose.h"

namespace cv {
class Mat;
}

namespace boresight::board {

// A place where two dark and two light areas meet, as at a checkerboard's inner corner.
struct Saddle {
  Vector2 pixel;
  // Unit vectors along its four edges, by rising angle. It is light between the first two.
  std::array<Vector2, 4> arms;
  double contrast = 0;  // In grey levels.
};

// Bilinear, in an image of floats; the nearest pixel for a place outside it.
double Brightness(const cv::Mat& smooth, const Vector2& pixel);

// For a slightly blurred image of floats, in which squares are about eight pixels wide or more.
// They come from the top down.
std::vector<Saddle> FindSaddles(const cv::Mat& smooth);

}  // namespace boresight::board
