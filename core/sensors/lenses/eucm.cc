// The extended unified camera model of Khomutenko, Garcia and Martinet: alpha beta.

#include "core/sensors/ellipsoid_projection.h"
#include "core/sensors/input_error.h"
#include "core/sensors/lens.h"

namespace boresight::lenses {
namespace {

class Eucm : public Lens {
 public:
  explicit Eucm(const std::vector<double>& c) : projection_{c[0], c[1]} {
    if (c[0] < 0 || c[0] > 1 || c[1] <= 0) {
      throw InputError("model eucm takes alpha, from 0 to 1, and then beta, above 0");
    }
  }

  std::optional<Vector2> Project(const Vector3& direction) const override {
    return projection_.Project(direction);
  }
  std::optional<Vector3> Unproject(const Vector2& point) const override {
    return projection_.Unproject(point);
  }

 private:
  EllipsoidProjection projection_;
};

}  // namespace

LensModel eucm() {
  return {.names = {"eucm", "extended_unified"},
          .coefficient_counts = {2},
          .make = [](const std::vector<double>& c) { return std::make_unique<Eucm>(c); },
          .estimation = {.terms = {{0, 0.1, 0.1}, {1, 0.1, 0.1}},
                         .orders = {1, 2},
                         .starts = {{"eucm", {0.5, 1}}}}};
}

}  // namespace boresight::lenses
