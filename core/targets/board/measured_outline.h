#pragma once

// Outlines for the checkerboards whose job states none. A LiDAR's view of a board's edges is worth
// far more than its view of the plane alone.

#include <optional>
#include <vector>

#include "core/targets/detector.h"

namespace boresight::board {

// The boards, which start at index `first` of the rig, with a size and an offset for each whose
// rectangular outline shows alike in most of its images. Nothing if there is no such board, if
// there is no LiDAR to confirm an outline, or if any lens is being estimated. A coded print is
// likewise moved to where the images show it on its stated outline. A board is left as it is if the
// LiDARs make out its print.
std::optional<std::vector<BoardTarget>> WithMeasuredOutlines(const SearchState& state, int first,
                                                             std::vector<BoardTarget> boards);

// Whether the LiDARs found the outlines of these targets at least three quarters as often as they
// had found their planes.
bool OutlinesAreConfirmed(const std::vector<int>& targets, const SearchState& with_planes,
                          const SearchState& with_outlines);

}  // namespace boresight::board
