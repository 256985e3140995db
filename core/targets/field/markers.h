#pragma once

#include <optional>

#include "core/sensors/image.h"

namespace boresight::field {

struct Marker {
  Vector2 centre_px;
  double radius_px = 0;  // As far as it looks the same after half a turn.
};

// The clearest marker within `reach_px` of a place, centred to a fraction of a pixel. A marker is
// whatever looks the same after half a turn about its centre, as quadrants and the middles of
// ring-coded discs do at any slant. A pole or an edge is none, and neither is a half-hidden marker.
std::optional<Marker> FindMarker(const Image& image, const Vector2& near_px, double reach_px);

}  // namespace boresight::field
