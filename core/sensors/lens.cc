#include "core/sensors/lens.h"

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
