#pragma once

// Which spot is which beam's.

#include <vector>

#include "core/targets/spots/frame.h"

namespace boresight::spots {

struct BeamMatching {
  Pose camera_from_scanner;
  double sigma_px = 0;
  double range_sigma_m = 0;
  double matched = 0;  // The share of the spots that have a beam.
  double merit = 0;    // How many spots it explains, and how closely.
};

// A frame's spots, each with the return that made it.
std::vector<SpotOnBeam> MatchSpots(const Frame& frame, const BeamMatching& matching);

// Refines each start by matching and fitting in turn. The beams are evenly spaced, so a pose that
// is turned by one beam fits as closely as the right one: only the spots at the cardboard's ends,
// which it leaves with no beam, tell them apart. Gives the best, and after it any that does nearly
// as well.
std::vector<BeamMatching> FindBeamMatchings(const std::vector<Frame>& frames, const Beams& beams,
                                            const std::vector<Pose>& starts);

}  // namespace boresight::spots
