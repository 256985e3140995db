#pragma once

#include <vector>

#include "core/solve/association.h"
#include "core/solve/parameters.h"

namespace boresight {

struct Survey {
  Model model;  // The first poses.
  std::vector<Observation> observations;
};

// Weighs the sightings of every placement. Each one's noise comes from
// a fit to it alone, with sizes and focal lengths free, so that neither a disagreement between
// sightings nor a misstated value can hide as noise. There are none unless the association reaches
// the reference.
Survey Observe(const Rig& rig, const std::vector<Sighting>& sightings,
               const Association& association);

}  // namespace boresight
