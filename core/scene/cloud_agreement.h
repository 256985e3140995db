#pragma once

#include <optional>

#include "core/sensors/range_view.h"

namespace boresight {

// A free-space check: of the points that both sensors could see, the fraction that the other
// sensor's rays pass straight through. It does not depend on any target. It is a few percent for a
// correct pose, and far more for a flipped one. Returns nothing if the clouds hardly overlap.
std::optional<double> ContradictedShare(const RangeView& a, const RangeView& b,
                                        const Pose& a_from_b);

}  // namespace boresight
