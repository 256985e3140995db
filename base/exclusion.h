#pragma once

#include "boresight/v1/spec.pb.h"

// A job's `exclude`.
namespace boresight::base {

// `shot` is counted from 1.
bool IsExcluded(const v1::JobSpec& spec, int shot);

// Moves the captures of each excluded shot to its `excluded_captures`, so that whatever reads
// `captures` sees only those that count. Sorts the list, and drops repeats. Throws Error for a shot
// that the job does not have, and if nothing would be left to solve.
void SetAsideExcluded(v1::JobSpec& spec);

}  // namespace boresight::base
