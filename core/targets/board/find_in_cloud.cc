#include "core/targets/board/find_in_cloud.h"

#include <algorithm>

#include "core/targets/board/cloud_evidence.h"
#include "core/targets/board/cloud_outline.h"

namespace boresight::board {
namespace {

constexpr size_t kMostPatches = 6;

BoardLines LinesOn(const Surroundings& around, const Placed& board) {
  BoardLines lines;
  if (!around.scan) return lines;
  const BoardHits hits(board, 0.04 * board.outline.Width());
  for (const std::vector<int>& line : OrderLines(around.returns, *around.scan).lines) {
    std::vector<Vector3> points;
    for (const int i : line) {
      if (hits.Contains(around.returns[i])) points.push_back(around.returns[i].Point());
    }
    if (!points.empty()) lines.push_back(std::move(points));
  }
  return lines;
}

}  // namespace

std::vector<CloudHypothesis> FindOutlines(const RangeView& view, const ScanTraits& traits,
                                          const std::vector<Patch>& patches, const Shape& shape) {
  std::vector<std::pair<int, std::vector<CloudOutline>>> fitted;
  for (int i = 0; i < std::ssize(patches); ++i) {
    auto outlines = FitOutline(view, traits, patches[i], shape);
    if (!outlines.empty()) fitted.emplace_back(i, std::move(outlines));
  }
  std::ranges::stable_sort(fitted, {}, [](const auto& entry) { return entry.second.front().cost; });
  fitted.resize(std::min(fitted.size(), kMostPatches));

  std::vector<CloudHypothesis> found;
  for (const auto& [patch, outlines] : fitted) {
    for (const CloudOutline& outline : outlines) {
      const Placed board{shape.face, outline.sensor_from_board, outline.scale,
                         patches[patch].tolerance_m};
      const Surroundings around = LookAround(view, traits, board);
      Hypothesis hypothesis = OutlineHypothesis(around, board);
      if (hypothesis.evidence.ranges.size() < 10) continue;
      hypothesis.detection = patch;
      hypothesis.cost = outline.cost;
      hypothesis.doubtful = outline.doubtful;
      hypothesis.apparent_size_m = OnBoard(outline.scale * shape.Bounds());
      const BoardLines lines = LinesOn(around, board);
      found.push_back({std::move(hypothesis), static_cast<int>(lines.size()),
                       EstimateVertices(lines, shape.face, outline.sensor_from_board,
                                        board.tolerance_m / 1.5)});
    }
  }
  return found;
}

}  // namespace boresight::board
