#pragma once

// What one sensor measured of one target. No kind of evidence knows what the target is. Planes,
// edges and points are in the target's frame, at its stated size; rays are in the sensor's frame.
//
// Angles are counted in the sensor's own unit: pixels for a camera, radians for a range sensor.

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/geometry/plane.h"
#include "core/geometry/pose.h"
#include "core/sensors/lens_terms.h"

namespace boresight {

using RayPerLens = Eigen::Matrix<double, 3, kLensTerms>;

// A range that was measured to one of the target's planes.
struct RangeOnPlane {
  Vector3 ray;
  double range_m = 0;
  int plane = 0;  // An index into Evidence::planes.
  int line = -1;  // The scan line, whose returns share an error; negative for none.
  // From 0 on the brightest part of a printed surface to 1 on black. Zero on a plain one.
  double darkness = 0;
};

// What tells which of the sensor's rings drew a scan line.
struct ScanLine {
  int ring = -1;  // Negative when the cloud does not say.
  double elevation_rad = 0;
};

// A straight edge, summarised as two rays that graze it.
struct RaysOnEdge {
  Vector3 start_m;
  Vector3 end_m;
  std::array<Vector3, 2> rays;
  Matrix2 covariance;  // Of the rays' distances from the edge, in units squared.
  // For a silhouette, +1 if start x end points away from the target and -1 if it points on to it.
  // Zero for a crease.
  double outward = 0;
  double units_per_rad = 1;
  // The rays' derivatives by a camera's kFocalScale, and by a range sensor's kBeamApertureM.
  std::array<Vector3, 2> rays_per_focal = {Vector3::Zero(), Vector3::Zero()};
  std::array<Vector3, 2> rays_per_aperture = {Vector3::Zero(), Vector3::Zero()};
  bool one_ray = false;  // A scanner crosses an edge only once. The second ray repeats the first.
  bool printed = false;  // It is scaled by the print's scale error, not the outline's.
};

// A camera's ray to a known point of the target.
struct RayAtPoint {
  Vector3 point_m;
  Vector3 ray;
  double sigma = 0;  // In units.
  double units_per_rad = 1;
  Vector3 ray_per_focal = Vector3::Zero();  // By the relative change of the focal length.
  // The Jacobian of the pixel by the ray. If it is zero, `units_per_rad` holds in every direction.
  Eigen::Matrix<double, 2, 3> pixel_per_ray = Eigen::Matrix<double, 2, 3>::Zero();
  Vector3 origin_m = Vector3::Zero();  // Of the ray, in a camera that has no single viewpoint.
  // True for a corner of the printed pattern, which is scaled by the print's scale error, not the
  // outline's.
  bool printed = false;
};

// A camera's view of a point that a range sensor measured. The target's frame is that sensor's.
// The beam's direction is taken as exact, and the point's true range is an unknown.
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
  // Only while a camera's lens terms are free: one Jacobian for each ray of the edges, the points
  // and the spots, in that order.
  std::vector<RayPerLens> rays_per_lens = {};
  // The surface may be slightly curved, so a curve in its ranges is no sign of a range offset.
  bool may_bow = false;
  std::vector<ScanLine> lines = {};  // By RangeOnPlane::line.
  // The planes were measured apart from the target's points, so its scale error leaves them be.
  bool planes_are_unscaled = false;

  int Count() const {
    return static_cast<int>(ranges.size() + edges.size() + points.size() + spots.size());
  }
};

// What a detector has to tell the user of a hypothesis. The solver only passes it along.
struct HypothesisNotes;

// One interpretation of a detection, which is one object found in one capture. An object that could
// be several targets, or one target several ways round, gives several hypotheses with the same
// `detection`. Association keeps at most one of them.
struct Hypothesis {
  int sensor = 0;
  int shot = 0;
  int target = 0;
  int detection = 0;
  Pose sensor_from_target = Pose::Identity();
  double cost = 0;  // How badly it fits, on the scale of a chi-squared.
  // The object is not the stated size, so it counts only where the other sensors expect the target.
  bool doubtful = false;
  Evidence evidence = {};
  Vector3 apparent_size_m = Vector3::Zero();  // As a range sensor alone measures it.
  bool open_ended = false;  // One of its ends is hidden or touches something, as furniture's does.
  double slack_rad = 0;     // What its orientation adds to the association's gate on rotations.
  // If the target is a range sensor's own beams, it has the frame of that sensor.
  std::optional<int> parent_sensor = {};
  std::shared_ptr<const HypothesisNotes> notes = {};
  // It was looked for where poses found so far put it, so it says little for those poses.
  bool guided = false;

  // A copy with only what association needs to match it.
  Hypothesis WithoutEvidence() const {
    return {sensor, shot, target, detection, sensor_from_target, cost, doubtful};
  }
};

// A camera's ray, and its derivative by the relative change of the focal length.
struct CameraRay {
  Vector3 ray;
  Vector3 per_focal;
};

// In the order of Evidence::rays_per_lens.
std::vector<CameraRay> RaysOf(const Evidence& evidence);

// The same evidence, for a target whose frame is rotated.
Evidence Turned(Evidence evidence, const Matrix3& new_from_old);

}  // namespace boresight
