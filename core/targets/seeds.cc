#include "core/targets/seeds.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/geometry/thinning.h"

namespace boresight {
namespace {

// The nearest return in each cell. Cells lie in the order of the returns, so that neighbours are
// near in memory too: a node for each cell takes several times as long.
class Cells {
 public:
  struct Cell {
    int64_t key = 0;
    Return nearest;
    size_t index = 0;  // Of that return.
  };

  static int64_t Key(int64_t x, int64_t y, int64_t z) {
    return x + y * (1 << 21) + z * (int64_t{1} << 42);
  }

  const std::vector<Cell>& all() const { return cells_; }

  // Null if it is empty.
  Cell* Find(int64_t key) {
    const int slot = Slot(key);
    return slot < 0 ? nullptr : &cells_[slot];
  }

  void Offer(int64_t key, const Return& sample, size_t index) {
    if (Cell* cell = Find(key)) {
      if (sample.range_m < cell->nearest.range_m) *cell = {key, sample, index};
      return;
    }
    Slot(key) = static_cast<int>(cells_.size());
    cells_.push_back({key, sample, index});
    if (4 * cells_.size() < slots_.size()) return;
    slots_.assign(size_t{1} << ++bits_, -1);
    for (int i = 0; i < std::ssize(cells_); ++i) Slot(cells_[i].key) = i;
  }

 private:
  int& Slot(int64_t key) {
    size_t i = static_cast<uint64_t>(key) * 0x9E3779B97F4A7C15 >> (64 - bits_);
    while (slots_[i] >= 0 && cells_[slots_[i]].key != key) i = (i + 1) & (slots_.size() - 1);
    return slots_[i];
  }

  int bits_ = 15;
  std::vector<int> slots_ = std::vector<int>(size_t{1} << bits_, -1);
  std::vector<Cell> cells_;
};

}  // namespace

std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m) {
  Cells cells;
  const double per_radius = 1 / radius_m;
  for (size_t i = 0; i < view.returns().size(); ++i) {
    const Return& sample = view.returns()[i];
    const double reach = std::min(sample.range_m * per_radius, 1e6);
    const auto cell = [&](int k) {
      return static_cast<int64_t>(std::floor(reach * sample.ray[k]));
    };
    cells.Offer(Cells::Key(cell(0), cell(1), cell(2)), sample, i);
  }
  std::vector<size_t> seeds;
  for (const auto& [own, sample, index] : cells.all()) {
    bool beaten = false;
    for (int i = 1; i < 27 && !beaten; ++i) {
      // From the middle outwards, since near cells beat it most often.
      const int j = i % 2 == 0 ? 13 + i / 2 : 12 - i / 2;
      const Cells::Cell* other = cells.Find(own + Cells::Key(j % 3 - 1, j / 3 % 3 - 1, j / 9 - 1));
      beaten = other != nullptr && other->nearest.range_m < sample.range_m &&
               (other->nearest.Point() - sample.Point()).norm() < 1.5 * radius_m;
    }
    if (!beaten) seeds.push_back(index);
  }
  std::ranges::sort(seeds);
  std::vector<Vector3> points;
  for (const size_t seed : seeds) points.push_back(view.returns()[seed].Point());
  return points;
}

std::vector<Vector3> PointsAround(const RangeView& view, const Vector3& centre, double radius_m,
                                  size_t most) {
  std::vector<Vector3> all;
  // Where the rays are dense, a few of them do.
  for (size_t tried = 3 * most; all.size() < most; tried *= 3) {
    const std::vector<Return> some = view.SomeThrough(centre, radius_m, tried);
    all.resize(some.size());
    size_t kept = 0;
    for (const Return& sample : some) {
      all[kept] = sample.Point();
      kept += (sample.Point() - centre).squaredNorm() < radius_m * radius_m ? 1 : 0;
    }
    all.resize(kept);
    if (some.size() < tried / 4) break;
  }
  return Thinned(all, most);
}

}  // namespace boresight
