#pragma once

#include <vector>

#include "core/targets/board/face/template.h"

namespace boresight::board {

// Tries every rotation, and every shift of the board's origin within reach of the plane's. Returns
// the best few distinct placings, best first. Each is right to about a quarter of a feature.
std::vector<Placing> SearchPlacings(const Template& model, const std::vector<Tone>& tones,
                                    double reach_m);

}  // namespace boresight::board
