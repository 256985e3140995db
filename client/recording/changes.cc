#include "client/recording/changes.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace boresight::recording {
namespace {

// The cell itself is among them.
void ForNeighbours(const Glimpse& grid, int cell, int reach, const auto& visit) {
  const int row = cell / grid.columns;
  const int column = cell % grid.columns;
  for (int r = std::max(row - reach, 0); r <= std::min(row + reach, grid.rows - 1); ++r) {
    for (int c = std::max(column - reach, 0); c <= std::min(column + reach, grid.columns - 1); ++c)
      visit(r * grid.columns + c);
  }
}

float Median(std::vector<float> values) {
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return values[values.size() / 2];
}

// The median of b over a in these cells, or 1.
float Gain(const Glimpse& a, const Glimpse& b, int first, int count) {
  std::vector<float> ratios;
  ratios.reserve(count);
  for (int cell = first; cell < first + count; ++cell) {
    const float ratio = (b.cells[cell] + 1) / (a.cells[cell] + 1);
    if (!std::isnan(ratio)) ratios.push_back(ratio);
  }
  return ratios.empty() ? 1 : Median(std::move(ratios));
}

// Exposure scales a whole image. Lamps that flicker scale each row of a rolling shutter.
std::vector<float> RowGains(const Glimpse& a, const Glimpse& b) {
  constexpr float kMostBanding = 1.3F;
  std::vector<float> gains(a.rows, 1);
  if (a.of != Glimpse::Of::kImage) return gains;
  for (int row = 0; row < a.rows; ++row) gains[row] = Gain(a, b, row * a.columns, a.columns);
  const float overall = Median(gains);
  for (float& gain : gains) gain = std::clamp(gain, overall / kMostBanding, overall * kMostBanding);
  return gains;
}

// A cell that is saturated, or lit by other lamps, follows a gain only part of the way.
bool IsOutside(float value, const View& view, int cell, float gain) {
  return value < view.least[cell] * std::min(gain, 1.0F) ||
         value > view.most[cell] * std::max(gain, 1.0F);
}

}  // namespace

View::View(Glimpse seen) : glimpse(std::move(seen)), least(glimpse.cells), most(glimpse.cells) {
  float mean = 0;
  for (const float value : glimpse.cells) {
    if (!std::isnan(value)) mean += (value - mean) / static_cast<float>(++known);
  }
  // A pixel grid is the same in every frame, so an edge may shift by only part of a cell, as a held
  // board does. Beams fall elsewhere each time, and may hit whatever the next cell holds.
  const bool is_image = glimpse.of == Glimpse::Of::kImage;
  const float shift = is_image ? 0.35F : 1;
  for (int cell = 0; cell < std::ssize(glimpse.cells); ++cell) {
    const float value = glimpse.cells[cell];
    if (std::isnan(value)) continue;
    float low = value;
    float high = value;
    bool at_border = false;
    ForNeighbours(glimpse, cell, 1, [&](int other) {
      low = std::min(low, glimpse.cells[other]);  // These pass over a NaN that comes second.
      high = std::max(high, glimpse.cells[other]);
      at_border = at_border || std::isnan(glimpse.cells[other]);
    });
    if (at_border) {  // A slope goes on past what is seen of it.
      const float span = std::max(value - low, high - value);
      low = value - span;
      high = value + span;
    }
    const float noise = is_image ? 2 + 0.03F * (value + mean) : 0.03F + 0.005F * value;
    least[cell] = value - shift * (value - low) - noise;
    most[cell] = value + shift * (high - value) + noise;
  }
}

Mask Changes(const View& a, const View& b) {
  constexpr size_t kLeastPatch = 3;
  const std::vector<float> gains = RowGains(a.glimpse, b.glimpse);
  Mask changed(a.glimpse.cells.size());
  for (int cell = 0; cell < std::ssize(changed); ++cell) {
    if (std::isnan(a.glimpse.cells[cell])) continue;
    const float gain = gains[cell / a.glimpse.columns];
    changed[cell] = IsOutside(b.glimpse.cells[cell], a, cell, gain) ||
                    IsOutside(a.glimpse.cells[cell], b, cell, 1 / gain);
  }
  for (const std::vector<int>& patch : Patches(a.glimpse, changed)) {
    if (patch.size() >= kLeastPatch) continue;
    for (const int cell : patch) changed[cell] = 0;
  }
  return changed;
}

std::vector<std::vector<int>> Patches(const Glimpse& grid, Mask mask) {
  constexpr int kReach = 2;  // Across the gap between two rings, or an edge between two squares.
  std::vector<std::vector<int>> patches;
  for (int seed = 0; seed < std::ssize(mask); ++seed) {
    if (std::exchange(mask[seed], 0) == 0) continue;
    std::vector<int>& patch = patches.emplace_back(1, seed);
    for (size_t i = 0; i < patch.size(); ++i) {
      ForNeighbours(grid, patch[i], kReach, [&](int cell) {
        if (std::exchange(mask[cell], 0) != 0) patch.push_back(cell);
      });
    }
  }
  return patches;
}

int Count(const Mask& mask) { return static_cast<int>(std::ranges::count(mask, 1)); }

int Tolerance(const View& view) {
  // A narrow LiDAR has few cells, but a head or a thinly sampled edge covers as many of them.
  return std::max(view.known / 250, view.glimpse.of == Glimpse::Of::kCloud ? 6 : 2);
}

}  // namespace boresight::recording
