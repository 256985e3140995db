#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace boresight::board {

// A picture of black and white rectangles along a board's axes.
class Print {
 public:
  struct Patch {
    Eigen::AlignedBox2d box_m;
    bool black = false;
  };

  // Later patches cover earlier ones. Where there is none, it is white.
  explicit Print(const std::vector<Patch>& patches);

  // The share of black in a square about a place. It is exact, and as fast for any size.
  double Darkness(const Vector2& place_m, double half_side_m) const;
  bool IsBlack(const Vector2& place_m) const { return Darkness(place_m, 1e-5) > 0.5; }

  // Rectangles that touch but do not overlap.
  std::vector<Eigen::AlignedBox2d> BlackBoxes() const;

 private:
  // The patches' sides cut the plane into cells, each of one colour.
  std::vector<double> xs_m_;
  std::vector<double> ys_m_;
  Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic> black_;
  Eigen::ArrayXXd sums_m2_;  // The summed-area table: all the black below and left of each node.
};

}  // namespace boresight::board
