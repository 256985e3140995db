#pragma once

#include <array>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// The edges of an image that are straight in space, and the corners at which they may meet. All
// geometry is in unit rays, so it holds for any lens.
class LineDrawing {
 public:
  // A corner at which a line, slightly extended, meets another line near an end of each.
  struct Joint {
    Vector3 corner;
    int line = 0;
    int end = 0;  // Which end of that other line.
    // Lower is likelier: the relative gaps to the corner, plus a penalty if the other line is the
    // shorter.
    double gap = 0;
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

  // The lines that are near enough to `line`, and long enough, to belong to the same object.
  std::vector<const Line*> Around(const Line& line) const;

 private:
  std::vector<Line> lines_;
};

// The fraction of the edges' total length that is covered by the lines. A line that continues far
// past an edge's corners counts for half. Each edge is two points in the optical frame.
double Coverage(const std::vector<std::array<Vector3, 2>>& edges,
                const std::vector<const LineDrawing::Line*>& lines, double pixel_rad);

}  // namespace boresight
