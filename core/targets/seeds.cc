#include "core/targets/seeds.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <utility>

#include "core/geometry/thinning.h"

namespace boresight {

std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m) {
  using Cell = Eigen::Vector3<int64_t>;
  const auto cell_of = [&](const Return& r) -> Cell {
    return (r.Point() / radius_m).array().floor().max(-1e6).min(1e6).cast<int64_t>();
  };
  const auto key = [](const Cell& cell) { return cell.dot(Cell(1, 1 << 21, int64_t{1} << 42)); };
  std::unordered_map<int64_t, const Return*> nearest;
  nearest.reserve(view.returns().size() / 4);
  int64_t last = 0;
  const Return** holder = nullptr;  // Most returns are in the cell of the one before.
  for (const Return& sample : view.returns()) {
    const int64_t own = key(cell_of(sample));
    if (std::exchange(last, own) != own || holder == nullptr) holder = &nearest[own];
    if (*holder == nullptr || sample.range_m < (*holder)->range_m) *holder = &sample;
  }
  std::vector<const Return*> seeds;
  for (const auto& [own, sample] : nearest) {
    bool beaten = false;
    for (int i = 0; i < 27 && !beaten; ++i) {
      const auto other = nearest.find(own + key(Cell(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1)));
      beaten = other != nearest.end() && other->second->range_m < sample->range_m &&
               (other->second->Point() - sample->Point()).norm() < 1.5 * radius_m;
    }
    if (!beaten) seeds.push_back(sample);
  }
  std::ranges::sort(seeds);  // Whatever order the hash gave.
  std::vector<Vector3> points;
  for (const Return* seed : seeds) points.push_back(seed->Point());
  return points;
}

std::vector<Vector3> PointsAround(const RangeView& view, const Vector3& centre, double radius_m,
                                  size_t most) {
  std::vector<Vector3> all;
  // Where the rays are dense, a few of them do.
  for (size_t tried = 3 * most; all.size() < most; tried *= 3) {
    const std::vector<Return> some = view.SomeThrough(centre, radius_m, tried);
    all.clear();
    for (const Return& sample : some) {
      if ((sample.Point() - centre).squaredNorm() < radius_m * radius_m)
        all.push_back(sample.Point());
    }
    if (some.size() < tried / 4) break;
  }
  return Thinned(all, most);
}

}  // namespace boresight
