#pragma once

#include "core/targets/box/image_fit.h"

namespace boresight::box {

// Bold print, or a sheet stuck near an edge, often has more contrast than the edge itself, and a
// search for one edge at a time takes it. Only the box's own edges meet at its corners and give its
// proportions. So where a fit falls short of that, this finds every line beside each edge, and
// chooses among them together. It returns `fit` unless another choice is clearly better.
CuboidFit TellEdgesFromPrint(const Image& image, const Camera& camera, const Vector3& stated_m,
                             const CuboidFit& fit);

}  // namespace boresight::box
