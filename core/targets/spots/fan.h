#pragma once

// Section 2.3 of Graeter et al. 2016, with no hand work. Over all the frames, one beam's spots lie
// on its epipolar line, and all the lines meet in the direction of the scanner.

#include <optional>
#include <vector>

#include "core/targets/spots/frame.h"

namespace boresight::spots {

struct Fan {
  struct Member {
    int frame = 0;
    int spot = 0;
  };
  Vector3 epipole;  // Towards the scanner or away from it.
  std::vector<std::vector<Member>> lines;
};

// Finds the axis about which the spots' angles bunch most sharply.
std::optional<Fan> FindFan(const std::vector<Frame>& frames);

// Ties each line to the beam whose returns come and go, and move nearer and further, as its spots
// do. Gives the spots with their beams' points. `towards` says which way along the epipole the
// scanner is.
std::vector<RayAtPoint> MatchLinesToBeams(const std::vector<Frame>& frames, const Beams& beams,
                                          const Fan& fan, double towards);

}  // namespace boresight::spots
