#pragma once

// What is left of an association to decide once every sensor has been placed.

#include <vector>

#include "core/solve/association.h"

namespace boresight {

// Settles each object on one of its readings, so that no target stands twice in a shot. A reading
// that only one sensor saw is passed over.
std::vector<Track> SettleReadings(const Rig& rig, const std::vector<std::vector<Track>>& objects);

// A sensor may have been placed by a thing that then lost its name to a likelier one. This drops
// whatever no longer has a link to the root. `order` has the sensors placed, the root first.
void DropUnlinked(const std::vector<Hypothesis>& hypotheses, const std::vector<int>& order,
                  Association& association);

}  // namespace boresight
