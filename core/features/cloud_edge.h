#pragma once

#include <optional>
#include <vector>

#include "core/solve/evidence.h"

namespace boresight {

// A beam that straddles an outline returns a mixed range, so rays this near it give none.
constexpr double kBeamRadiusRad = 0.002;

// What became of a ray, compared with the surface that it was expected to meet.
enum class Outcome { kHit, kPassed, kBlocked };

struct TracedRay {
  Vector3 ray;
  Outcome outcome = Outcome::kHit;
};

// Finds where a target's outline runs between the rays that hit it and those that passed it, within
// `reach_rad` of a segment in the sensor's frame. `outward` is as in RaysOnEdge, and the result's
// ends are the caller's to fill in.
//
// Every straight line is weighed by how many rays it puts on the wrong side, and the result is
// the mean and covariance of them all. That needs no scan lines, and stays honest when an edge runs
// along one. Parts that something blocks or touches are left out.
std::optional<RaysOnEdge> FindCloudEdge(const std::vector<TracedRay>& rays, const Vector3& start,
                                        const Vector3& end, double outward, double reach_rad);

}  // namespace boresight
