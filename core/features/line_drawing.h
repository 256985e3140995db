#pragma once

#include <array>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// The edges of an image that are straight in space, and the corners at which they may meet.
// Everything is in unit rays, so that it holds behind any lens.
class LineDrawing {
 public:
  // Where a line, drawn on a little, meets another near an end of each.
  struct Joint {
    Vector3 corner;
    int line = 0;
    int end = 0;     // Of that line.
    double gap = 0;  // How much of the two is missing, as shares of their lengths.
  };
  struct Line {
    std::array<Vector3, 2> ends;
    Vector3 normal;
    double length_rad = 0;
    double pixel_rad = 0;
    std::array<std::vector<Joint>, 2> joints = {};  // At each end, the likeliest first.

    Vector3 Middle() const { return (ends[0] + ends[1]) / 2; }
  };

  LineDrawing(const Image& image, const Camera& camera);

  const std::vector<Line>& lines() const { return lines_; }  // The longest first.

  // The lines that are near enough to one, and long enough, to be of the same object.
  std::vector<const Line*> Around(const Line& line) const;

 private:
  std::vector<Line> lines_;
};

// The share of the edges' length that lies along some of the lines. A line that runs on far past
// an edge's corners counts for half. The edges are given by points in the optical frame.
double Coverage(const std::vector<std::array<Vector3, 2>>& edges,
                const std::vector<const LineDrawing::Line*>& lines, double pixel_rad);

}  // namespace boresight
