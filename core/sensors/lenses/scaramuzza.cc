// Scaramuzza's polynomial, as OCamCalib writes it: the affine c d e, then the direct polynomial
// a0 a1 ... in pixels. There x runs down the image, y across it and z backwards, so a0 < 0.

#include <cmath>

#include "core/sensors/input_error.h"
#include "core/sensors/lens.h"

namespace boresight::lenses {
namespace {

class Scaramuzza : public Lens {
 public:
  explicit Scaramuzza(const std::vector<double>& c) : polynomial_(c.begin() + 3, c.end()) {
    if (c[3] >= 0 || std::abs(c[0] - 1) > 0.5 || std::abs(c[1]) > 0.5 || std::abs(c[2]) > 0.5) {
      throw InputError(
          "model scaramuzza takes c, d and e, which are near 1, 0 and 0, and then the "
          "direct polynomial, which starts with a negative number");
    }
    affine_ << 1, c[2], c[1], c[0];
    max_radius_ = RisesUntil([&](double radius) { return Angle(radius); }, 10);
  }

  std::optional<Vector2> Project(const Vector3& direction) const override {
    const auto radius =
        InvertRising([&](double r) { return Angle(r); },
                     std::atan2(direction.head<2>().norm(), direction.z()), max_radius_);
    if (!radius) return std::nullopt;
    return *radius * affine_ * direction.head<2>().normalized();
  }

  std::optional<Vector3> Unproject(const Vector2& point) const override {
    const Vector2 flat = affine_.inverse() * point;
    if (flat.norm() > max_radius_) return std::nullopt;
    return Vector3(flat.x(), flat.y(), Forward(flat.norm()));
  }

 private:
  // The z of the ray at a radius. Lengths are in units of the focal length, which is -a0 pixels.
  double Forward(double radius) const {
    double sum = 0;
    for (size_t i = polynomial_.size(); i-- > 0;)
      sum = polynomial_[i] - sum * radius * polynomial_[0];
    return sum / polynomial_[0];
  }

  double Angle(double radius) const { return std::atan2(radius, Forward(radius)); }

  std::vector<double> polynomial_;
  Matrix2 affine_;
  double max_radius_ = 0;
};

// The polynomial is stretched to the new fx, and the affine part takes fy's difference from it.
void AbsorbFocalLengths(Intrinsics& lens) {
  std::vector<double>& c = lens.distortion;
  const double stretch = lens.fx / -c[3];
  for (int power = 0; power + 3 < std::ssize(c); ++power)
    c[power + 3] *= std::pow(stretch, 1 - power);
  c[0] *= lens.fy / lens.fx;
  c[1] *= lens.fy / lens.fx;
  lens.fy = lens.fx;
}

}  // namespace

LensModel scaramuzza() {
  return {.names = {"scaramuzza", "ocam", "ocamcalib"},
          .coefficient_counts = {6, 7, 8, 9, 10, 11, 12},
          .make = [](const std::vector<double>& c) { return std::make_unique<Scaramuzza>(c); },
          .focal_px = [](const std::vector<double>& c) { return -c[3]; },
          .estimation = {.terms = {{5, 0.1, 1, -1}, {6, 0.02, 1, -2}, {7, 0.01, 1, -3}},
                         .orders = {1, 2, 3},
                         .starts = {{"scaramuzza", {1, 0, 0, -1, 0, 0.3, 0, 0}}},
                         .absorb_focal_lengths = AbsorbFocalLengths}};
}

}  // namespace boresight::lenses
