#pragma once

#include "core/assess/diagnosis.h"
#include "core/result.h"

namespace boresight {

// Sets the verdict of a result that has its sensors and its body, and puts the diagnoses that block
// first. A result that fails loses its poses.
void ReachVerdict(Diagnoses& diagnoses, const Rig& rig, Result& result);

}  // namespace boresight
