#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/render/visibility.h"
#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// What to draw over a camera's image.
struct Overlay {
  std::vector<VisiblePoint> dots;             // From red when near to blue when far.
  std::vector<std::array<Vector3, 2>> edges;  // White lines, given in the optical frame.
  std::vector<Vector2> clicks_px;             // Magenta crosses.
};

inline constexpr double kUsualOverlaySidePx = 2048;

// The whole image, shrunk if it is longer than that, with a colour scale if there are dots.
Image DrawOverlay(const Image& image, const Camera& camera, const Overlay& overlay,
                  double longest_side_px = kUsualOverlaySidePx);

// The same in grey, with the dots coloured by the RelativeIntensities that their indices pick.
// Returns nothing if no dot has one.
std::optional<Image> DrawIntensityOverlay(const Image& image, const Camera& camera,
                                          const Overlay& overlay,
                                          const std::vector<float>& intensities,
                                          double longest_side_px);

// An enlargement of the area around the edges, or around the crosses if there are no edges. The
// colour scale spans the edges' depth. Returns nothing if none is in view.
std::optional<Image> DrawCloseUp(const Image& image, const Camera& camera, const Overlay& overlay,
                                 double side_px, double most_zoom);

}  // namespace boresight
