#pragma once

#include <cstdint>
#include <vector>

#include "client/recording/glimpse.h"

namespace boresight::recording {

using Mask = std::vector<uint8_t>;  // A flag for each cell of a glimpse.

// A glimpse, with the values that each cell could take were the scene the same: those that noise,
// or a slight shift towards its neighbours, would give.
struct View {
  explicit View(Glimpse seen);

  Glimpse glimpse;
  std::vector<float> least;
  std::vector<float> most;
  int known = 0;  // Cells.
};

// Patches in which two views of one sensor differ by more than noise, sampling and exposure.
Mask Changes(const View& a, const View& b);

// The flagged cells, in groups that touch.
std::vector<std::vector<int>> Patches(const Glimpse& grid, Mask mask);

int Count(const Mask& mask);

// How many cells may change in a scene that counts as still: about what a turning head does.
int Tolerance(const View& view);

}  // namespace boresight::recording
