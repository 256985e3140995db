#include "core/formats/levels.h"

#include <algorithm>
#include <vector>

namespace boresight {
namespace {

// Widens the levels to take in every value that lies within `reach` of them.
template <typename Values>
Levels Widened(const Levels& core, int reach, const Values& values) {
  Levels levels = core;
  for (const int value : values) {
    if (value < core.least - reach || value > core.most + reach) continue;
    levels = {std::min(levels.least, value), std::max(levels.most, value)};
  }
  return levels;
}

// The extremes that a whole block of 3 x 3 pixels reaches. Quantiles would clip a small bright
// target, such as a laser's spot.
Levels LevelsOfBlocks(const Image& image) {
  const size_t step = size_t{3} * image.width;
  Levels levels = {0xFFFF, 0};
  for (size_t row = step; row + step < image.counts.size(); row += step) {
    for (size_t i = row + 3; i + 3 < row + step; ++i) {
      if (image.counts[i] >= levels.least && image.counts[i] <= levels.most) continue;
      uint16_t darkest = 0xFFFF;
      uint16_t brightest = 0;
      for (const size_t middle : {i - step, i, i + step}) {
        for (const size_t at : {middle - 3, middle, middle + 3}) {
          darkest = std::min(darkest, image.counts[at]);
          brightest = std::max(brightest, image.counts[at]);
        }
      }
      levels = {std::min<int>(levels.least, brightest), std::max<int>(levels.most, darkest)};
    }
  }
  return levels;
}

}  // namespace

Levels FindLevels(const Image& image) {
  const Levels blocks = LevelsOfBlocks(image);
  if (blocks.least < blocks.most)
    return Widened(blocks, (blocks.most - blocks.least) / 4, image.counts);
  const auto [least, most] = std::ranges::minmax(image.counts);  // It is tiny, or all but flat.
  return {least, most};
}

Levels CommonLevels(std::span<const Levels> frames) {
  if (frames.empty()) return {};
  std::vector<int> least;
  std::vector<int> most;
  for (const Levels& frame : frames) {
    least.push_back(frame.least);
    most.push_back(frame.most);
  }
  std::ranges::sort(least);
  std::ranges::sort(most, std::greater<>());
  const size_t quartile = frames.size() / 4;
  const Levels core = {least[quartile], most[quartile]};
  const int reach = core.most - core.least;
  return {Widened(core, reach, least).least, Widened(core, reach, most).most};
}

void ApplyLevels(const Levels& levels, Image& image) {
  const bool narrow = 2 * levels.least > levels.most && levels.least < levels.most;
  const int black = narrow ? levels.least : 0;
  const int span = std::max(levels.most - black, 1);
  std::ranges::transform(image.counts, image.rgb.begin(), [=](int count) {
    return (255 * std::clamp(count - black, 0, span) + span / 2) / span;
  });
}

}  // namespace boresight
