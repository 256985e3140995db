#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// Maps between directions in the optical frame and the normalised image plane, which fx, fy, cx and
// cy turn into pixels. Both directions return nothing where the model is undefined or not one to
// one.
class Lens {
 public:
  virtual ~Lens() = default;
  virtual std::optional<Vector2> Project(const Vector3& direction) const = 0;
  virtual std::optional<Vector3> Unproject(const Vector2& point) const = 0;  // Any length.
  // Where the ray of a normalised point starts, in metres. A lens that overrides this treats
  // Project's argument as a 3D point rather than a direction.
  virtual Vector3 Origin(const Vector2& /*point*/) const { return Vector3::Zero(); }
};

// Each file lenses/NAME.cc defines `LensModel lenses::NAME()`. The build finds it by that name.
struct LensModel {
  std::vector<std::string> names;       // The canonical name, then those that other tools use.
  std::vector<int> coefficient_counts;  // Empty for a model that checks the count itself.
  // May throw InputError.
  std::function<std::unique_ptr<Lens>(const std::vector<double>& coefficients)> make;
  // For a model whose coefficients fix the focal length, so that fx and fy may be left out.
  std::function<double(const std::vector<double>& coefficients)> focal_px = {};
};

const std::vector<LensModel>& LensModels();

// Where a ray from (0, 0, -xi) leaves the unit sphere.
std::optional<Vector3> OnShiftedSphere(const Vector3& ray, double xi);

// The end of the interval from zero over which `function` is increasing, or `limit` if that is
// less.
double RisesUntil(const std::function<double(double)>& function, double limit);

// The argument in [0, limit] at which an increasing function has this value, if there is one.
std::optional<double> InvertRising(const std::function<double(double)>& function, double value,
                                   double limit);

}  // namespace boresight
