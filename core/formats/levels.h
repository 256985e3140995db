#pragma once

// The scale on which samples of more than eight bits become a picture.

#include <span>

#include "core/sensors/image.h"

namespace boresight {

// The darkest and the brightest count that belong to a scene.
struct Levels {
  int least = 0;
  int most = 0;

  bool operator==(const Levels&) const = default;
};

// Of an image that has counts. Hot and dead pixels, rows and columns are passed over.
Levels FindLevels(const Image& image);

// One scale for a camera's frames, in any order. A few that are blank or flashed are passed over.
Levels CommonLevels(std::span<const Levels> frames);

// Sets an image's colours from its counts. The brightest level becomes white. Zero stays black,
// unless the levels are a narrow band far above it, as a thermal camera's are.
void ApplyLevels(const Levels& levels, Image& image);

}  // namespace boresight
