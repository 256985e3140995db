#include "core/targets/board/print.h"

#include <algorithm>

namespace boresight::board {
namespace {

constexpr double kSameCutM = 1e-7;

std::vector<double> CutsAlong(const std::vector<Print::Patch>& patches, int axis) {
  std::vector<double> cuts_m;
  for (const Print::Patch& patch : patches)
    cuts_m.insert(cuts_m.end(), {patch.box_m.min()[axis], patch.box_m.max()[axis]});
  std::ranges::sort(cuts_m);
  const auto same = [](double a, double b) { return b - a < kSameCutM; };
  cuts_m.erase(std::unique(cuts_m.begin(), cuts_m.end(), same), cuts_m.end());
  return cuts_m;
}

Eigen::Index CutAt(const std::vector<double>& cuts_m, double at_m) {
  return std::ranges::lower_bound(cuts_m, at_m - kSameCutM) - cuts_m.begin();
}

// A cell's index along one axis, and how far across that cell a place is.
std::pair<Eigen::Index, double> CellAt(const std::vector<double>& cuts_m, double at_m) {
  // A binary search with no branch to mispredict.
  const double* below = cuts_m.data();
  for (size_t cells = cuts_m.size() - 1; cells > 1; cells -= cells / 2)
    below += static_cast<size_t>(below[cells / 2] <= at_m) * (cells / 2);
  const double share = (at_m - below[0]) / (below[1] - below[0]);
  return {below - cuts_m.data(), std::min(std::max(share, 0.0), 1.0)};
}

}  // namespace

Print::Print(const std::vector<Patch>& patches)
    : xs_m_(CutsAlong(patches, 0)), ys_m_(CutsAlong(patches, 1)) {
  black_.setConstant(std::ssize(xs_m_) - 1, std::ssize(ys_m_) - 1, false);
  for (const auto& [box_m, black] : patches) {
    const Eigen::Index x = CutAt(xs_m_, box_m.min().x());
    const Eigen::Index y = CutAt(ys_m_, box_m.min().y());
    black_.block(x, y, CutAt(xs_m_, box_m.max().x()) - x, CutAt(ys_m_, box_m.max().y()) - y) =
        black;
  }
  sums_m2_.setZero(std::ssize(xs_m_), std::ssize(ys_m_));
  for (Eigen::Index y = 0; y < black_.cols(); ++y) {
    double row_m2 = 0;
    for (Eigen::Index x = 0; x < black_.rows(); ++x) {
      if (black_(x, y)) row_m2 += (xs_m_[x + 1] - xs_m_[x]) * (ys_m_[y + 1] - ys_m_[y]);
      sums_m2_(x + 1, y + 1) = sums_m2_(x + 1, y) + row_m2;
    }
  }
}

[[gnu::flatten]] double Print::Darkness(const Vector2& place_m, double half_side_m) const {
  const auto left = CellAt(xs_m_, place_m.x() - half_side_m);
  const auto right = CellAt(xs_m_, place_m.x() + half_side_m);
  const auto across = [&](Eigen::Index y) {
    const auto sum = [&](const std::pair<Eigen::Index, double>& x) {
      return sums_m2_(x.first, y) + x.second * (sums_m2_(x.first + 1, y) - sums_m2_(x.first, y));
    };
    return sum(right) - sum(left);
  };
  const auto below = [&](double y_m) {
    const auto [y, share] = CellAt(ys_m_, y_m);
    return (1 - share) * across(y) + share * across(y + 1);
  };
  return (below(place_m.y() + half_side_m) - below(place_m.y() - half_side_m)) /
         (4 * half_side_m * half_side_m);
}

std::vector<Eigen::AlignedBox2d> Print::BlackBoxes() const {
  std::vector<Eigen::AlignedBox2d> boxes_m;
  for (Eigen::Index y = 0; y < black_.cols(); ++y) {
    for (Eigen::Index x = 0; x < black_.rows(); ++x) {
      if (!black_(x, y)) continue;
      if (x == 0 || !black_(x - 1, y)) boxes_m.emplace_back(Vector2(xs_m_[x], ys_m_[y]));
      boxes_m.back().extend(Vector2(xs_m_[x + 1], ys_m_[y + 1]));
    }
  }
  return boxes_m;
}

}  // namespace boresight::board
