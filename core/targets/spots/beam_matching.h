#pragma once

// A pose and noise levels, which together determine which beam made each spot.

#include <vector>

#include "core/targets/spots/frame.h"

namespace boresight::spots {

struct BeamMatching {
  Pose camera_from_scanner;
  double sigma_px = 0;
  double range_sigma_m = 0;
  double matched = 0;  // The share of the spots that have a beam.
  double merit = 0;    // The number of matched spots, each weighted by how closely it fits.
};

// Matches a frame's spots one to one with the returns that made them, greedily by chi-squared.
std::vector<SpotOnBeam> MatchSpots(const Frame& frame, const BeamMatching& matching);

// Refines each start by alternating between matching and fitting. The beams are evenly spaced, so a
// pose that is rotated by one beam fits as closely as the right one. They differ only at the ends
// of the cardboard, where the wrong pose leaves spots without a beam. Returns the best matching,
// followed by a different one if that does nearly as well.
std::vector<BeamMatching> FindBeamMatchings(const std::vector<Frame>& frames, const Beams& beams,
                                            const std::vector<Pose>& starts);

}  // namespace boresight::spots
