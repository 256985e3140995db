#pragma once

#include <array>

#include "client/recording/changes.h"

// What glimpses show of the surroundings. They are judged in sectors from left to right, because
// traffic changes a few sectors, and the vehicle's own motion changes all that have a landmark.
namespace boresight::recording {

inline constexpr int kSectors = 12;

// A view, with its landmarks: the outlines of near things in ranges, and edges in an image.
struct Outlook {
  explicit Outlook(Glimpse seen);

  // How much it has to align on. Landmarks count for more when they are spread out.
  double Structure() const;

  View view;
  std::array<int, kSectors> known = {};  // Cells.
  std::array<int, kSectors> landmarks = {};
};

struct OutlookChange {
  double cells = 0;    // The share of those that are known.
  double sectors = 0;  // The share of those that have a landmark or have changed.
};
OutlookChange Compare(const Outlook& a, const Outlook& b);

}  // namespace boresight::recording
