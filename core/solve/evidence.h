#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/geometry/plane.h"
#include "core/geometry/pose.h"
#include "core/result.h"

namespace boresight {

// What one sensor measured of one target. No kind of evidence knows what the target is. Planes,
// edges and points are in the target's frame, at its stated size; rays are in the sensor's.
//
// Angles are counted in the sensor's own unit: pixels for a camera, radians for a range sensor.

// The changes to a pinhole other than of its focal length: the relative one of fy alone, those of
// cx and cy in focal lengths, and those of k1, k2, p1, p2 and k3.
constexpr int kLensTerms = 8;
using LensVector = Eigen::Vector<double, kLensTerms>;
using RayPerLens = Eigen::Matrix<double, 3, kLensTerms>;

struct RangeOnPlane {
  Vector3 ray;
  double range_m = 0;
  int plane = 0;  // An index into Evidence::planes.
  int line = -1;  // The scan line, whose returns share an error; negative for none.
};

// A straight edge, summed up as two rays that graze it.
struct RaysOnEdge {
  Vector3 start_m;
  Vector3 end_m;
  std::array<Vector3, 2> rays;
  Matrix2 covariance;  // Of the rays' distances from the edge, in units squared.
  // On the outline, +1 if start x end points off the target and -1 if on to it; zero for a crease.
  double outward = 0;
  double units_per_rad = 1;
  // For a range sensor that has a Parameters::apertures entry, it is per metre of that instead.
  std::array<Vector3, 2> rays_per_focal = {Vector3::Zero(), Vector3::Zero()};
  bool one_ray = false;  // A scanner crosses an edge only once. The second ray repeats the first.
};

struct RayAtPoint {
  Vector3 point_m;
  Vector3 ray;
  double sigma = 0;  // In units.
  double units_per_rad = 1;
  Vector3 ray_per_focal = Vector3::Zero();
  // How the pixel moves with the ray. If it is zero, `units_per_rad` holds in every direction.
  Eigen::Matrix<double, 2, 3> pixel_per_ray = Eigen::Matrix<double, 2, 3>::Zero();
  Vector3 origin_m = Vector3::Zero();  // Of the ray, in a camera that has no single viewpoint.
  bool printed = false;                // It scales with a board's print, and not with its outline.
};

// A camera's view of a point that a range sensor measured. The target's frame is that sensor's.
// The beam's direction is sure, and the point's true range is an unknown.
struct SpotOnBeam {
  RayAtPoint seen;
  double range_sigma_m = 0;
};

struct Evidence {
  std::vector<Plane> planes;
  std::vector<RangeOnPlane> ranges;
  double min_range_noise_m = 0;
  std::vector<RaysOnEdge> edges;
  std::vector<RayAtPoint> points;
  std::vector<SpotOnBeam> spots = {};
  // Only while a camera's intrinsics are estimated: one for each ray of the edges, the points and
  // the spots, in that order.
  std::vector<RayPerLens> rays_per_lens = {};
  bool may_bow = false;  // Then a curve in the ranges says nothing of the sensor.

  int Count() const {
    return static_cast<int>(ranges.size() + edges.size() + points.size() + spots.size());
  }
};

// One reading of one thing in one capture. A thing that could be several targets, or one target
// several ways round, gives several hypotheses with the same `object`; association keeps one.
struct Hypothesis {
  int sensor = 0;
  int shot = 0;  // Counted from 0.
  int target = 0;
  int detection = 0;
  Pose sensor_from_target = Pose::Identity();
  double cost = 0;  // How badly it fits, on the scale of a chi-squared.
  // It is not the stated size, so it counts only where the rig's layout expects the target.
  bool doubtful = false;
  Evidence evidence;
  Vector3 apparent_size_m = Vector3::Zero();  // As a range sensor alone measures it.
  bool open_ended = false;  // One of its ends is hidden or touches something, as furniture's does.
  double slack_rad = 0;     // How much less sure its orientation is than a box's.
  int parent_sensor =
      -1;  // If the target is a range sensor's own beams: that sensor, whose frame it has.
  std::string objection = {};          // Unless empty, why a result that rests on it must not pass.
  std::vector<Finding> findings = {};  // What holds if its object is read this way.
};

// The same evidence, for a target whose frame is turned.
Evidence Turned(Evidence evidence, const Matrix3& new_from_old);

}  // namespace boresight
