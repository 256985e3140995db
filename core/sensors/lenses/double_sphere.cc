// The double sphere model of Usenko, Demmel and Cremers: xi alpha.

#include <cmath>

#include "core/sensors/ellipsoid_projection.h"
#include "core/sensors/input_error.h"
#include "core/sensors/lens.h"

namespace boresight::lenses {
namespace {

class DoubleSphere : public Lens {
 public:
  explicit DoubleSphere(const std::vector<double>& c) : xi_(c[0]), second_{c[1], 1} {
    if (std::abs(c[0]) >= 1 || c[1] < 0 || c[1] > 1) {
      throw InputError(
          "model double_sphere takes xi, between -1 and 1, and then alpha, from 0 to 1");
    }
  }

  std::optional<Vector2> Project(const Vector3& direction) const override {
    return second_.Project(direction.normalized() + Vector3(0, 0, xi_));
  }

  std::optional<Vector3> Unproject(const Vector2& point) const override {
    const auto ray = second_.Unproject(point);
    return ray ? OnShiftedSphere(*ray, xi_) : std::nullopt;
  }

 private:
  double xi_;
  EllipsoidProjection second_;
};

}  // namespace

LensModel double_sphere() {
  return {
      .names = {"double_sphere", "ds"},
      .coefficient_counts = {2},
      .make = [](const std::vector<double>& c) { return std::make_unique<DoubleSphere>(c); },
      // At xi = 0, a change of xi is just one of alpha and the focal length. A fit cannot cross
      // that point, so there is a start on each side.
      .estimation = {.terms = {{1, 0.1, 0.1}, {0, 0.03, 0.03}},
                     .orders = {1, 2},
                     .starts = {{"double_sphere", {-0.2, 0.5}}, {"double_sphere", {0.5, 0.5}}}}};
}

}  // namespace boresight::lenses
