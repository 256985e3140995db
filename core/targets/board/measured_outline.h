#pragma once

// Outlines for the checkerboards whose job states none.

#include <optional>

#include "core/search/search.h"

namespace boresight {

// The job, with a size and offset for each such board whose rectangular outline shows alike in most
// of its images. Nothing if there is none, or if there is no LiDAR to confirm it.
std::optional<Job> WithMeasuredOutlines(const Inputs& inputs, const Search& search);

// Whether the LiDARs find those outlines in most of the shots in which they found the boards'
// planes.
bool LinksAsMany(const Inputs& inputs, const Search& with_outlines, const Search& without);

}  // namespace boresight
