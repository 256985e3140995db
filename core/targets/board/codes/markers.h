#pragma once

#include <optional>
#include <vector>

#include "core/targets/board/codes/layout.h"
#include "core/targets/board/codes/quads.h"

namespace boresight::board {

struct Reading {
  Code code = 0;
  double clarity =
      0;  // Of its least clear cell: 0 at the threshold, and 1 if fully black or white.
};

// Nothing unless the quad has the style's border, and both colours inside it.
std::optional<Reading> ReadCells(const GreyImage& image, const Quad& quad,
                                 const MarkerStyle& style);

struct SeenMarker {
  int id = 0;
  Quad quad;  // From the corner that is the top left in its dictionary.
  double clarity = 0;
};

std::vector<SeenMarker> DecodeMarkers(const GreyImage& image, const std::vector<Quad>& quads,
                                      const MarkerStyle& style);

// Fits a marker's corners to all its edges, the inner ones too. Blur and gamma move every edge
// towards its dark side, which would otherwise pass for distance, and a wide lens bends the sides.
// Both are fitted along with the corners.
Quad FitToAllEdges(const GreyImage& image, const SeenMarker& marker, const MarkerStyle& style);

}  // namespace boresight::board
