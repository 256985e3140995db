#pragma once

#include <optional>
#include <string_view>

#include "core/sensors/intrinsics.h"

namespace boresight {

bool HasRayTableHeader(std::string_view text);

// A table of viewing rays, `u v ox oy oz dx dy dz`, on an even grid from the image's first pixel to
// its last. Nothing for text that has no such header. Throws InputError.
std::optional<Intrinsics> ReadRayTable(std::string_view text);

}  // namespace boresight
