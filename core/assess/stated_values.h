#pragma once

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// Reports the target sizes, focal lengths and zero range offsets that the data reject or lean
// against, and the sizes that they cannot confirm.
void CheckStatedValues(const Solution& solution, Diagnoses& diagnoses);

}  // namespace boresight
