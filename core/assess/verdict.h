#pragma once

#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Takes away the pose of a sensor that has seen only what may be furniture. That is a thing nobody
// pointed at, which is far from the stated size; or is off it, and places the sensor little better
// than a guess; or stands on something, and is too far away for its size to be confirmed.
void DiscardLookalikes(const Inputs& inputs, const std::vector<Hypothesis>& hypotheses,
                       const Association& association, Estimate& estimate,
                       std::vector<Finding>& findings);

// A finding for each hypothesis in use that has an objection.
void RaiseObjections(const Rig& rig, const std::vector<Hypothesis>& hypotheses,
                     const Association& association, const Estimate& estimate,
                     std::vector<Finding>& findings);

// Fills in the sensors and the verdict of a result that has its body and findings.
void Conclude(const Inputs& inputs, const Association& association, const Estimate& estimate,
              Result& result);

}  // namespace boresight
