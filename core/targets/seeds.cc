#include "core/targets/seeds.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "core/geometry/thinning.h"

namespace boresight {
namespace {

// The nearest return in each cell, in one array: a node for each cell takes three times as long.
class Cells {
 public:
  struct Slot {
    int64_t key = 0;
    const Return* nearest = nullptr;  // Null while it is empty.
  };

  static int64_t Key(int64_t x, int64_t y, int64_t z) {
    return x + y * (1 << 21) + z * (int64_t{1} << 42);
  }

  const std::vector<Slot>& slots() const { return slots_; }

  Slot& Find(int64_t key) {
    size_t i = static_cast<uint64_t>(key) * 0x9E3779B97F4A7C15 >> (64 - bits_);
    while (slots_[i].nearest != nullptr && slots_[i].key != key) i = (i + 1) & (slots_.size() - 1);
    return slots_[i];
  }

  void Offer(int64_t key, const Return& sample) {
    Slot& slot = Find(key);
    if (slot.nearest != nullptr && slot.nearest->range_m <= sample.range_m) return;
    filled_ += slot.nearest == nullptr ? 1 : 0;
    slot = {key, &sample};
    if (3 * filled_ < slots_.size()) return;
    for (const Slot& old : std::exchange(slots_, std::vector<Slot>(size_t{1} << ++bits_))) {
      if (old.nearest != nullptr) Find(old.key) = old;
    }
  }

 private:
  int bits_ = 12;
  size_t filled_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(size_t{1} << bits_);
};

}  // namespace

std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m) {
  Cells cells;
  const double per_radius = 1 / radius_m;
  for (const Return& sample : view.returns()) {
    const double reach = std::min(sample.range_m * per_radius, 1e6);
    const auto cell = [&](int k) {
      return static_cast<int64_t>(std::floor(reach * sample.ray[k]));
    };
    cells.Offer(Cells::Key(cell(0), cell(1), cell(2)), sample);
  }
  std::vector<const Return*> seeds;
  for (const auto& [own, sample] : cells.slots()) {
    bool beaten = sample == nullptr;
    for (int i = 0; i < 27 && !beaten; ++i) {
      // From the middle outwards, since near cells beat it most often.
      const int j = (13 + (i % 2 == 0 ? i / 2 : 26 - i / 2)) % 27;
      const Return* other =
          cells.Find(own + Cells::Key(j % 3 - 1, j / 3 % 3 - 1, j / 9 - 1)).nearest;
      beaten = other != nullptr && other->range_m < sample->range_m &&
               (other->Point() - sample->Point()).norm() < 1.5 * radius_m;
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
    all.reserve(some.size());
    for (const Return& sample : some) {
      if ((sample.Point() - centre).squaredNorm() < radius_m * radius_m)
        all.push_back(sample.Point());
    }
    if (some.size() < tried / 4) break;
  }
  return Thinned(all, most);
}

}  // namespace boresight
