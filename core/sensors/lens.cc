#include "core/sensors/lens.h"

#include <cmath>

namespace boresight {

// lens_list.inc, written by the build, has a line LENS(name) for each file in lenses/.
namespace lenses {
#define LENS(name) LensModel name();
#include "lens_list.inc"
#undef LENS
}  // namespace lenses

const std::vector<LensModel>& LensModels() {
  static const std::vector<LensModel> models = {
#define LENS(name) lenses::name(),
#include "lens_list.inc"
#undef LENS
  };
  return models;
}

std::optional<Vector3> OnShiftedSphere(const Vector3& ray, double xi) {
  const Vector3 unit = ray.normalized();
  const double root = 1 - xi * xi * unit.head<2>().squaredNorm();
  if (root <= 0) return std::nullopt;
  return (xi * unit.z() + std::sqrt(root)) * unit - Vector3(0, 0, xi);
}

double RisesUntil(const std::function<double(double)>& function, double limit) {
  constexpr int kSteps = 2000;
  const double step = limit / kSteps;
  for (int i = 0; i < kSteps; ++i) {
    if (!(function((i + 1) * step) > function(i * step))) return i * step;
  }
  return limit;
}

std::optional<double> InvertRising(const std::function<double(double)>& function, double value,
                                   double limit) {
  if (!(value <= function(limit))) return std::nullopt;
  double low = 0;
  double high = limit;
  while (high - low > 1e-14 * limit) {
    const double middle = (low + high) / 2;
    (function(middle) < value ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace boresight
