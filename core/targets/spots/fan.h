#pragma once

// Section 2.3 of Graeter et al. 2016, without its manual steps. Over all the frames, one beam's
// spots lie on its epipolar line, and all these lines meet at the epipole, the scanner's direction.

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

// Finds the epipole as the axis about which the spots' angles cluster most sharply.
std::optional<Fan> FindFan(const std::vector<Frame>& frames);

// Matches each line to the beam whose presence and range over the frames correlate best with those
// of the line's spots. Returns the spots with their beams' points. The sign `towards` says which
// way along the epipole the scanner is.
std::vector<RayAtPoint> MatchLinesToBeams(const std::vector<Frame>& frames, const Beams& beams,
                                          const Fan& fan, double towards);

}  // namespace boresight::spots
