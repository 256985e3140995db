#pragma once

// Section 7 of Pusztai, Eichhardt and Hajder 2018: a vehicle's outline from a board at each side.

#include <array>
#include <optional>
#include <vector>

#include "core/targets/body/surface.h"

namespace boresight::body {

// A detected surface that may be the board at one side, in the reference frame.
struct Candidate {
  Surface surface;
  double standoff_m = 0;
  double cost = 0;  // On the scale of a chi-squared.
  // The caller's own numbers for the capture, and for the surface within that capture.
  int capture = 0;
  int index = 0;
};

// In the order front, left, rear, right: counter-clockwise from above.
template <typename T>
using BySide = std::array<T, 4>;

struct Choice {
  BySide<Candidate> boards;
  Vector3 up;  // As estimated from the boards alone.
  // True if other candidates, or the same ones at other sides, fit about as well.
  bool ambiguous = false;
};

// The four candidates that best enclose a vehicle. The body's expected axes, if given, decide
// between choices that fit about equally well.
std::optional<Choice> ChooseBoards(const BySide<std::vector<Candidate>>& candidates,
                                   const std::optional<Matrix3>& expected_axes);

struct Footprint {
  double length_m = 0;
  double width_m = 0;
  // On the ground under the centre: x forward, z up.
  Pose reference_from_body = Pose::Identity();
  BySide<double> side_sigmas_m = {};
  // Variances of the frame, along and about its own axes.
  Vector6 variances = Vector6::Zero();
};

Footprint MeasureFootprint(const BySide<Candidate>& boards, const Surface& ground);

}  // namespace boresight::body
