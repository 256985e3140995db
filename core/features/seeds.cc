#include "core/features/seeds.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "core/geometry/thinning.h"

namespace boresight {
namespace {

// A voxel hash that keeps the nearest return in each cell. Cells are stored in the order of the
// returns, so that neighbours are close in memory too. A node-based map is several times slower.
class Cells {
 public:
  struct Cell {
    int64_t key = 0;
    const Return* nearest = nullptr;
    double range_m = 0;  // Of that return.
  };

  // There are usually far fewer cells than returns, so the table seldom has to grow.
  explicit Cells(size_t returns)
      : bits_(std::clamp<int>(std::bit_width(returns), 8, 20)), slots_(size_t{1} << bits_, -1) {
    cells_.reserve(slots_.size() / 4);
  }

  static int64_t Key(int64_t x, int64_t y, int64_t z) {
    return x + y * (1 << 21) + z * (int64_t{1} << 42);
  }

  const std::vector<Cell>& all() const { return cells_; }

  // Null if the cell is empty.
  Cell* Find(int64_t key) {
    const int slot = Slot(key);
    return slot < 0 ? nullptr : &cells_[slot];
  }

  void Offer(int64_t key, const Return& sample) {
    // Most returns fall in the same cell as the previous one.
    if (Cell* cell = last_ != nullptr && last_->key == key ? last_ : Find(key)) {
      last_ = cell;
      if (sample.range_m < cell->range_m) *cell = {key, &sample, sample.range_m};
      return;
    }
    Slot(key) = static_cast<int>(cells_.size());
    cells_.push_back({key, &sample, sample.range_m});
    last_ = &cells_.back();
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

  int bits_;
  std::vector<int> slots_;
  std::vector<Cell> cells_;
  Cell* last_ = nullptr;
};

}  // namespace

[[gnu::flatten]] std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m) {
  Cells cells(view.returns().size());
  const double per_radius = 1 / radius_m;
  for (const Return& sample : view.returns()) {
    const double reach = std::min(sample.range_m * per_radius, 1e6);
    const auto cell = [&](int k) {
      return static_cast<int64_t>(std::floor(reach * sample.ray[k]));
    };
    cells.Offer(Cells::Key(cell(0), cell(1), cell(2)), sample);
  }
  std::vector<const Return*> seeds;
  for (const Cells::Cell& own : cells.all()) {
    const auto beaten_from = [&](int64_t step) {
      const Cells::Cell* other = cells.Find(own.key + step);
      return other != nullptr && other->range_m < own.range_m &&
             (other->nearest->Point() - own.nearest->Point()).norm() < 1.5 * radius_m;
    };
    // To exit early, first try the cell towards the sensor, which most often holds a nearer return,
    // and then the other neighbours in order of their keys' distance.
    const Eigen::Array3i back = (-1.2 * own.nearest->ray.array()).round().cast<int>();
    bool beaten = beaten_from(Cells::Key(back.x(), back.y(), back.z()));
    for (int i = 1; i < 27 && !beaten; ++i) {
      const int j = i % 2 == 0 ? 13 + i / 2 : 12 - i / 2;
      beaten = beaten_from(Cells::Key(j % 3 - 1, j / 3 % 3 - 1, j / 9 - 1));
    }
    if (!beaten) seeds.push_back(own.nearest);
  }
  std::ranges::sort(seeds);
  std::vector<Vector3> points;
  for (const Return* seed : seeds) points.push_back(seed->Point());
  return points;
}

std::vector<Vector3> PointsAround(const RangeView& view, const Vector3& centre, double radius_m,
                                  size_t most) {
  return Thinned(view.SomeInside(centre, radius_m, most), most);
}

}  // namespace boresight
