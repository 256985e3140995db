#include "client/recording/landmarks.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace boresight::recording {
namespace {

int SectorOf(const Glimpse& grid, int cell) {
  return cell % grid.columns * kSectors / grid.columns;
}

// NaN outside the grid, so that every comparison with it fails.
float CellAt(const Glimpse& grid, int row, int column) {
  const bool is_inside = row >= 0 && row < grid.rows && column >= 0 && column < grid.columns;
  return is_inside ? grid.cells[row * grid.columns + column] : NAN;
}

bool IsImageEdge(const Glimpse& image, int row, int column) {
  const float own = CellAt(image, row, column);
  const auto differs = [&](float other) {
    return std::abs(other - own) > 4 + 0.1F * (own + other);
  };
  return differs(CellAt(image, row, column + 1)) || differs(CellAt(image, row + 1, column));
}

bool IsOutline(const Glimpse& ranges, int row, int column) {
  constexpr float kNearestM = 1.5;  // Anything nearer may be the vehicle itself.
  constexpr float kFurthestM = 40;
  const float own_m = CellAt(ranges, row, column);
  if (!(own_m > kNearestM && own_m < kFurthestM)) return false;
  const auto is_behind = [&](int step) {
    return CellAt(ranges, row, column + step) > own_m + std::max(0.5F, 0.15F * own_m);
  };
  // Distant ground and foliage have jumps too, but do not go on at one range from row to row.
  const auto goes_on = [&](int step) {
    return std::abs(CellAt(ranges, row + step, column) - own_m) < 0.05F + 0.02F * own_m;
  };
  return (is_behind(-1) || is_behind(1)) && (ranges.rows == 1 || goes_on(-1) || goes_on(1));
}

}  // namespace

Outlook::Outlook(Glimpse seen) : view(std::move(seen)) {
  const Glimpse& grid = view.glimpse;
  const auto is_landmark = grid.of == Glimpse::Of::kImage ? IsImageEdge : IsOutline;
  for (int cell = 0; cell < std::ssize(grid.cells); ++cell) {
    if (std::isnan(grid.cells[cell])) continue;
    ++known[SectorOf(grid, cell)];
    if (is_landmark(grid, cell / grid.columns, cell % grid.columns))
      ++landmarks[SectorOf(grid, cell)];
  }
}

double Outlook::Structure() const {
  double sum = 0;
  for (const int count : landmarks) sum += std::sqrt(count);
  return sum;
}

OutlookChange Compare(const Outlook& a, const Outlook& b) {
  constexpr double kNoiseShare = 0.02;
  const Mask mask = Changes(a.view, b.view);
  std::array<int, kSectors> cells = {};
  for (int cell = 0; cell < std::ssize(mask); ++cell)
    cells[SectorOf(a.view.glimpse, cell)] += mask[cell];
  int changed = 0;
  int telling = 0;
  for (int sector = 0; sector < kSectors; ++sector) {
    const bool has_changed = cells[sector] > std::max(2.0, kNoiseShare * a.known[sector]);
    changed += has_changed ? 1 : 0;
    telling += has_changed || a.landmarks[sector] > 2 ? 1 : 0;
  }
  return {static_cast<double>(Count(mask)) / std::max(a.view.known, 1),
          static_cast<double>(changed) / std::max(telling, 1)};
}

}  // namespace boresight::recording
