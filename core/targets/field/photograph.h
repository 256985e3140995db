#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/geometry/projection.h"
#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight::field {

// Pixels, by the index of the control point.
using Marks = std::map<size_t, Vector2>;

// The correspondence of each mark with its control point.
std::vector<Correspondence> PairUp(const std::vector<Vector3>& points_m, const Marks& marks);

// Centres the markers at a few rough clicks and then finds the others, by alternating between
// resection and a search at the predicted pixels. A marker that is a little way from its surveyed
// position is included, so that it can be reported. With no camera, the intrinsics are fitted too.
Marks MeasureMarkers(const Image& image, const std::optional<Camera>& camera,
                     const std::vector<Vector3>& points_m, const Marks& clicks);

}  // namespace boresight::field
