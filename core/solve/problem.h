#pragma once

#include <vector>

#include "core/solve/association.h"
#include "core/solve/parameters.h"

namespace boresight {

struct Problem {
  Parameters model;  // The first poses.
  std::vector<Observation> observations;
};

// Weighs the hypotheses of every placement. Each one's noise comes from
// a fit to it alone, with sizes and focal lengths free, so that neither a disagreement between
// hypotheses nor a misstated value can hide as noise. There are none unless the association reaches
// the reference.
Problem BuildProblem(const Rig& rig, const std::vector<Hypothesis>& hypotheses,
                     const Association& association);

}  // namespace boresight
