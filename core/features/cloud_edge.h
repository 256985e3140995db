#pragma once

#include <optional>
#include <vector>

#include "core/solve/evidence.h"

namespace boresight {

// Whether a ray ended on the surface that it was expected to meet, behind it, or in front of it.
enum class Outcome { kHit, kPassed, kBlocked };

struct TracedRay {
  Vector3 ray;
  Outcome outcome = Outcome::kHit;
};

// Locates a target's silhouette between the rays that hit the target and those that passed it,
// within `reach_rad` of the segment from `start` to `end` in the sensor's frame. `outward` is as in
// RaysOnEdge. The caller fills in the result's `start_m` and `end_m`.
//
// Each line on a grid of offsets and slopes is weighted by how many rays it puts on the wrong side,
// and the result is the mean and covariance of that posterior. This needs no scan lines, and the
// covariance stays realistic when the edge runs along one. Parts of the edge that are occluded or
// that touch another object are left out.
std::optional<RaysOnEdge> FindCloudEdge(const std::vector<TracedRay>& rays, const Vector3& start,
                                        const Vector3& end, double outward, double reach_rad);

// Fills in the Jacobian of an edge's rays by the beam's radius at the sensor, in metres.
void AllowForAperture(const Pose& sensor_from_target, RaysOnEdge& edge);

}  // namespace boresight
