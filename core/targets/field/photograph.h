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

// Each mark with its control point.
std::vector<Correspondence> PairUp(const std::vector<Vector3>& points_m, const Marks& marks);

// Centres the markers at some rough clicks, and then finds the others: each resection predicts more
// of them, and each marker improves the resection. A marker that is a little way from where the
// survey puts it is among the results, so that it can be named. With no camera, the lens is fitted
// too.
Marks MeasureMarkers(const Image& image, const std::optional<Camera>& camera,
                     const std::vector<Vector3>& points_m, const Marks& clicks);

}  // namespace boresight::field
