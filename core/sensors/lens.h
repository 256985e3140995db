#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// Maps directions in the optical frame to the plane that fx, fy, cx and cy turn into pixels.
// Both ways give nothing where the model is undefined or folds back on itself.
class Lens {
 public:
  virtual ~Lens() = default;
  virtual std::optional<Vector2> Project(const Vector3& direction) const = 0;
  virtual std::optional<Vector3> Unproject(const Vector2& point) const = 0;  // Any length.
  // In metres. A lens that overrides it takes Project's argument for a point.
  virtual Vector3 Origin(const Vector2& /*point*/) const { return Vector3::Zero(); }
};

// Each file lenses/NAME.cc defines `LensModel lenses::NAME()`. The build finds it by that name.
struct LensModel {
  std::vector<std::string> names;       // The canonical name, then those that other tools use.
  std::vector<int> coefficient_counts;  // None for a model that checks them itself.
  std::function<std::unique_ptr<Lens>(const std::vector<double>& coefficients)>
      make;  // May throw InputError.
  // For a model whose coefficients fix the focal length, so that fx and fy may be left out.
  std::function<double(const std::vector<double>& coefficients)> focal_px = {};
};

const std::vector<LensModel>& LensModels();

// Where a ray from (0, 0, -xi) leaves the unit sphere.
std::optional<Vector3> OnShiftedSphere(const Vector3& ray, double xi);

// The largest argument, up to `limit`, to which a function rises all the way from zero.
double RisesUntil(const std::function<double(double)>& function, double limit);

// The argument in [0, limit] at which a rising function has this value, if there is one.
std::optional<double> InvertRising(const std::function<double(double)>& function, double value,
                                   double limit);

}  // namespace boresight
