#pragma once

#include <array>
#include <vector>

#include "core/geometry/pose.h"
#include "core/solve/evidence.h"

namespace boresight::box {

// A box as one sensor sees it. Its frame is at its centre, along its edges. Bit k of a corner's
// number says whether it is on the positive side of axis k.
struct Cuboid {
  struct Edge {
    int start = 0;
    int end = 0;
    double outward = 0;  // As in RaysOnEdge.
  };

  Pose sensor_from_box = Pose::Identity();
  Vector3 size_m = Vector3::Zero();

  Vector3 CornerInBox(int corner) const;
  Vector3 Corner(int corner) const { return sensor_from_box * CornerInBox(corner); }

  // For each axis, which of its two faces the sensor sees: +1, -1, or 0 for neither.
  Vector3 FacesSeen() const;

  // The edges of those faces.
  std::vector<Edge> VisibleEdges() const;
  // The same, as their ends in the sensor's frame.
  std::vector<std::array<Vector3, 2>> VisibleSegments() const;
};

// The four rotations, including the identity, that map any box on to itself.
std::vector<Matrix3> Symmetries();

// Six rotations of a box's frame: one for each way to assign its axes to three stated edges.
std::array<Matrix3, 6> AxisOrders();

// Rescales the planes, edges and points of the evidence from the measured size to the stated size.
Evidence Resized(Evidence evidence, const Vector3& measured_m, const Vector3& stated_m);

}  // namespace boresight::box
