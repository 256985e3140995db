#pragma once

#include "core/geometry/pose.h"

// How a board's print may differ from a flat one with square cells. A lens would otherwise be bent
// to make up for it.
namespace boresight {

// A bow along x, a bow along y and a twist, each as a share of half the board's size; and the
// relative stretch of x against y. None changes when the board is turned half round.
constexpr int kPrintShapeTerms = 4;
using PointPerShape = Eigen::Matrix<double, 3, kPrintShapeTerms>;

// How a point of the print moves with each term. No term moves the board's mean plane.
PointPerShape PerPrintShape(const Vector3& point_m, const Vector2& half_size_m);

}  // namespace boresight
