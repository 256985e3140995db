#pragma once

#include "core/targets/box/cloud_cuboid.h"

namespace boresight::box {

// The ranges on a cuboid's faces and the rays along its silhouette, in the frame of AsCuboid().
Evidence GatherCloudEvidence(const RangeView& view, const ScanTraits& traits,
                             const CloudCuboid& found);

}  // namespace boresight::box
