// Viewing rays on an even grid, for a camera that no formula describes or that has no single
// viewpoint. The coefficients are the grid's columns and rows; its first and last nodes as
// ((u - cx) / fx, (v - cy) / fy); and then, row by row, each ray's origin in metres and its
// direction.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/sensors/input_error.h"
#include "core/sensors/lens.h"

namespace boresight::lenses {
namespace {

class RayTable : public Lens {
 public:
  explicit RayTable(const std::vector<double>& c) {
    if (c.size() < 6 || !(std::min(c[0], c[1]) >= 4) || c[0] != std::round(c[0]) ||
        c[1] != std::round(c[1]) || static_cast<double>(c.size()) != 6 + 6 * c[0] * c[1] ||
        !(c[4] > c[2] && c[5] > c[3])) {
      throw InputError(
          "model ray_table takes a grid of at least 4 x 4 rays; name a table of them as the "
          "intrinsics file");
    }
    size_ = Vector2(c[0], c[1]).cast<int>();
    first_ = {c[2], c[3]};
    step_ = (Vector2(c[4], c[5]) - first_).array() / (size_.cast<double>().array() - 1);
    rays_ = Eigen::Map<const Rays>(&c[6], 6, size_.prod());
    rays_.bottomRows<3>().colwise().normalize();
  }

  // Newton's method, from the nearest of a few nodes.
  std::optional<Vector2> Project(const Vector3& direction) const override {
    Vector2 place = Vector2::Zero();
    double best = -2;
    const Eigen::Vector2i stride = (size_ / 8).cwiseMax(1);
    for (int y = stride.y() / 2; y < size_.y(); y += stride.y()) {
      for (int x = stride.x() / 2; x < size_.x(); x += stride.x()) {
        const double cosine =
            (direction - Node(x, y).head<3>()).normalized().dot(Node(x, y).tail<3>());
        if (cosine <= best) continue;
        best = cosine;
        place = Eigen::Vector2i(x, y).cast<double>();
      }
    }
    const auto residual = [&](const Vector2& at) -> Vector3 {
      const Vector6 ray = Interpolate(at);
      return ray.tail<3>().normalized() - (direction - ray.head<3>()).normalized();
    };
    for (int iteration = 0; iteration < 12 && Covers(place, 3); ++iteration) {
      constexpr double kStep = 1e-5;
      const Vector3 here = residual(place);
      if (here.norm() < 1e-11)
        return Covers(place, 1) ? std::optional<Vector2>(first_ + step_.cwiseProduct(place))
                                : std::nullopt;
      Eigen::Matrix<double, 3, 2> jacobian;
      jacobian << residual(place + Vector2(kStep, 0)) - here,
          residual(place + Vector2(0, kStep)) - here;
      place -= kStep * (jacobian.transpose() * jacobian).inverse() * jacobian.transpose() * here;
    }
    return std::nullopt;
  }

  std::optional<Vector3> Unproject(const Vector2& point) const override {
    if (!Covers(PlaceOf(point), 1)) return std::nullopt;
    return Interpolate(PlaceOf(point)).tail<3>();
  }

  Vector3 Origin(const Vector2& point) const override {
    return Covers(PlaceOf(point), 1) ? Vector3(Interpolate(PlaceOf(point)).head<3>())
                                     : Vector3::Zero();
  }

 private:
  using Rays = Eigen::Matrix<double, 6, Eigen::Dynamic>;

  Vector6 Node(int x, int y) const { return rays_.col(y * size_.x() + x); }
  Vector2 PlaceOf(const Vector2& point) const { return (point - first_).cwiseQuotient(step_); }
  bool Covers(const Vector2& place, double margin) const {
    return (place.array() > -margin).all() &&
           (place.array() < size_.cast<double>().array() - 1 + margin).all();
  }

  // Bicubic Lagrange interpolation through the nearest 4 x 4 nodes.
  Vector6 Interpolate(const Vector2& place) const {
    const Eigen::Array2i first =
        (place.array().floor().cast<int>() - 1).max(0).min(size_.array() - 4);
    const auto weights = [](double t) {
      return std::array{-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2,
                        -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6};
    };
    const auto across = weights(place.x() - first.x());
    const auto down = weights(place.y() - first.y());
    Vector6 sum = Vector6::Zero();
    for (int i = 0; i < 16; ++i)
      sum += across[i % 4] * down[i / 4] * Node(first.x() + i % 4, first.y() + i / 4);
    return sum;
  }

  Eigen::Vector2i size_;
  Vector2 first_;
  Vector2 step_;
  Rays rays_;
};

}  // namespace

LensModel ray_table() {
  return {{"ray_table"}, {}, [](const std::vector<double>& c) {
            return std::make_unique<RayTable>(c);
          }};
}

}  // namespace boresight::lenses
