#pragma once

#include <optional>

#include "core/sensors/range_view.h"

namespace boresight {

// The share of two clouds' points that the other sensor sees straight through. It owes nothing to
// any target: a few percent for a right pose, and far more for one that is the wrong way round.
// Nothing when the clouds hardly overlap.
std::optional<double> ContradictedShare(const RangeView& a, const RangeView& b,
                                        const Pose& a_from_b);

}  // namespace boresight
